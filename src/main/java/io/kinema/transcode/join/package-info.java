/** Clips of any formats, end to end, as one source. */
package io.kinema.transcode.join;
