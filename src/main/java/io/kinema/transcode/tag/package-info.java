/**
 * Edits the tag block of a file and carries every other byte along, also those that FFmpeg cannot
 * read. No native code runs here.
 */
package io.kinema.transcode.tag;
