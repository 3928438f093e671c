/** Clips of any formats, end to end, as one source. */
@NullMarked
package io.kinema.transcode.join;

import org.jspecify.annotations.NullMarked;
