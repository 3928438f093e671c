/** The steps that edits are made of. Each takes frames, and hands frames on to the next. */
@NullMarked
package io.kinema.transcode.step;

import org.jspecify.annotations.NullMarked;
