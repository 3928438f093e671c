/** The native side of frames and packets. Not exported. */
@NullMarked
package io.kinema.frame.access;

import org.jspecify.annotations.NullMarked;
