/** Jobs in child JVMs, so that a crash inside FFmpeg costs one job and not the server. */
@NullMarked
package io.kinema.worker;

import org.jspecify.annotations.NullMarked;
