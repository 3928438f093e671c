/** A job's sources, read on its clock across seeks, loops and reconnections. */
@NullMarked
package io.kinema.transcode.input;

import org.jspecify.annotations.NullMarked;
