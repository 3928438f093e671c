/** The steps that edits are made of. Each takes frames, and hands frames on to the next. */
package io.kinema.transcode.step;
