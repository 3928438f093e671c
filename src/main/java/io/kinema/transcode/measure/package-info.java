/** Measures frames with FFmpeg's filters: scenes, silences and loudness. */
@NullMarked
package io.kinema.transcode.measure;

import org.jspecify.annotations.NullMarked;
