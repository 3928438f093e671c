/** Opens, analyses and reads an input with libavformat. Not exported. */
@NullMarked
package io.kinema.format.demux;

import org.jspecify.annotations.NullMarked;
