/** Finding and decoding the samples of an audio stream. Not exported. */
@NullMarked
package io.kinema.track.audio;

import org.jspecify.annotations.NullMarked;
