package io.kinema.examples.spark;

import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapreduce.RecordWriter;
import org.apache.hadoop.mapreduce.TaskAttemptContext;
import org.apache.hadoop.mapreduce.lib.output.FileOutputFormat;
import org.apache.hadoop.mapreduce.lib.output.PathOutputCommitter;

/**
 * Puts thumbnails as well as records into the folder of a task's attempt. Hadoop's committer
 * publishes one attempt of each task and deletes the others, so each output appears exactly once.
 */
public final class ResultFormat extends FileOutputFormat<InputFile, Inspection> {
  /** Spark calls this by reflection. */
  public ResultFormat() {}

  @Override
  public RecordWriter<InputFile, Inspection> getRecordWriter(TaskAttemptContext task)
      throws IOException {
    Path attempt = ((PathOutputCommitter) getOutputCommitter(task)).getWorkPath();
    return new ResultWriter(
        FileSystems.of(attempt, task.getConfiguration()),
        attempt,
        getUniqueFile(task, "part", ".jsonl"));
  }
}
