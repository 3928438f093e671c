/** What ffprobe's report includes, and its text layouts. Not exported. */
@NullMarked
package io.kinema.command.probe;

import org.jspecify.annotations.NullMarked;
