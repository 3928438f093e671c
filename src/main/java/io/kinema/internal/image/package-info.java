/** What Kinema reads itself of image files, where FFmpeg misses it. Not exported. */
@NullMarked
package io.kinema.internal.image;

import org.jspecify.annotations.NullMarked;
