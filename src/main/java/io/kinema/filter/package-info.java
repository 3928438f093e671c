/** FFmpeg's filters, resampling, sample queues and expressions. */
@NullMarked
package io.kinema.filter;

import org.jspecify.annotations.NullMarked;
