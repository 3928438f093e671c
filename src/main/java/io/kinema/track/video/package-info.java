/** Finding and decoding the frames of a video stream. Not exported. */
package io.kinema.track.video;
