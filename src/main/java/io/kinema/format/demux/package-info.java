/** Opens, analyses and reads an input with libavformat. Not exported. */
package io.kinema.format.demux;
