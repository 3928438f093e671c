/** Measures frames with FFmpeg's filters: scenes, silences and loudness. */
package io.kinema.transcode.measure;
