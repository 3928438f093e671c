/** FFmpeg for Java, in process. {@link io.kinema.Media} is the way in. */
@NullMarked
package io.kinema;

import org.jspecify.annotations.NullMarked;
