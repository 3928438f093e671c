/** Writes an output with libavformat. Not exported. */
package io.kinema.format.mux;
