/** Compares what an output is meant to hold with what it will hold, or does. */
@NullMarked
package io.kinema.transcode.audit;

import org.jspecify.annotations.NullMarked;
