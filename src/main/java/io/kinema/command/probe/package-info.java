/** What ffprobe's report includes, and its text layouts. Not exported. */
package io.kinema.command.probe;
