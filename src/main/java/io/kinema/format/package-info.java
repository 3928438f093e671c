/** Containers: reading and writing packets, and what a file holds. */
@NullMarked
package io.kinema.format;

import org.jspecify.annotations.NullMarked;
