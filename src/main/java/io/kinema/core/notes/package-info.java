/** What lets a released record carry new facts, with its components as they are. */
@NullMarked
package io.kinema.core.notes;

import org.jspecify.annotations.NullMarked;
