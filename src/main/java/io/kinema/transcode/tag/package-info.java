/**
 * Edits the tag block of a file and carries every other byte along, also those that FFmpeg cannot
 * read. No native code runs here.
 */
@NullMarked
package io.kinema.transcode.tag;

import org.jspecify.annotations.NullMarked;
