/** Decoded pictures and sound, encoded packets, and the formats that describe them. */
@NullMarked
package io.kinema.frame;

import org.jspecify.annotations.NullMarked;
