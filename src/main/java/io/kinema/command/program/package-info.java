/** The ffmpeg and ffprobe programs: their flags, their log and how they run. Not exported. */
@NullMarked
package io.kinema.command.program;

import org.jspecify.annotations.NullMarked;
