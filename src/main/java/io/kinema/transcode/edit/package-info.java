/** Edits: what they are, the time map that they make, and the steps that apply them to frames. */
@NullMarked
package io.kinema.transcode.edit;

import org.jspecify.annotations.NullMarked;
