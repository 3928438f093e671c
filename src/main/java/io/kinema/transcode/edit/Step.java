package io.kinema.transcode.edit;

import io.kinema.core.Size;
import io.kinema.internal.Times;
import io.kinema.transcode.timing.TimeMap;
import org.jspecify.annotations.Nullable;

/**
 * An edit, with what the edits before it have made of the clip.
 *
 * @param input the job's source that it reads, and {@code stream} the stream there; 0 if it reads
 *     none
 * @param picture the size as shown; null without a picture
 * @param length in microseconds, or {@link Times#NONE}
 * @param earlier the time map so far
 */
public record Step(
    EditSpec edit, int input, int stream, @Nullable Size picture, long length, TimeMap earlier) {
  public Step withEdit(EditSpec other) {
    return new Step(other, input, stream, picture, length, earlier);
  }
}
