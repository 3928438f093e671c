/** Finding and decoding the frames of a video stream. Not exported. */
@NullMarked
package io.kinema.track.video;

import org.jspecify.annotations.NullMarked;
