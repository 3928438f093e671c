/** Finding and decoding the samples of an audio stream. Not exported. */
package io.kinema.track.audio;
