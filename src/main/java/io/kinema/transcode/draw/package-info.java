/** Draws text, images and subtitles once, as sprites that FFmpeg then overlays. */
package io.kinema.transcode.draw;
