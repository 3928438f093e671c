/** ffmpeg's and ffprobe's command lines, run in process. */
@NullMarked
package io.kinema.command;

import org.jspecify.annotations.NullMarked;
