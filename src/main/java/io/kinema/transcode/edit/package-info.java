/** The edits, each in one class that says what it touches, what it needs and which steps do it. */
@NullMarked
package io.kinema.transcode.edit;

import org.jspecify.annotations.NullMarked;
