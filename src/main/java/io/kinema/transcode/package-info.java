/** Conversions: from one line for one file, to many inputs, filter graphs and outputs. */
@NullMarked
package io.kinema.transcode;

import org.jspecify.annotations.NullMarked;
