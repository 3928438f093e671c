/** The edits, each in one class that says what it touches, what it needs and which steps do it. */
package io.kinema.transcode.edit;
