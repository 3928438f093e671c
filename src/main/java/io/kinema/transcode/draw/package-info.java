/** Draws text, images and subtitles once, as sprites that FFmpeg then overlays. */
@NullMarked
package io.kinema.transcode.draw;

import org.jspecify.annotations.NullMarked;
