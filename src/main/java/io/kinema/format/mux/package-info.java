/** Writes an output with libavformat. Not exported. */
@NullMarked
package io.kinema.format.mux;

import org.jspecify.annotations.NullMarked;
