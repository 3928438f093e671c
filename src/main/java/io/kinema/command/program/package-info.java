/** The ffmpeg and ffprobe programs: their flags, their log and how they run. Not exported. */
package io.kinema.command.program;
