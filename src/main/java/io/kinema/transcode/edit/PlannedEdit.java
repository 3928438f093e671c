package io.kinema.transcode.edit;

/**
 * An edit at its place in a job.
 *
 * @param clip what the edits before it have made of the clip
 * @param input the job's source that it reads, and {@code stream} the stream there; 0 if it reads
 *     none
 */
public record PlannedEdit(EditSpec edit, ClipState clip, int input, int stream) {
  public PlannedEdit withEdit(EditSpec other) {
    return new PlannedEdit(other, clip, input, stream);
  }
}
