package io.kinema.examples.spark;

import java.io.IOException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapreduce.lib.output.FileOutputCommitter;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;
import scala.Tuple2;

/** Spreads the files of a folder over Spark's tasks. */
public final class ThumbnailJob {
  // Small tasks even out files of unequal cost, and a lost one repeats little.
  private static final int TASKS_PER_CORE = 4;
  private static final int MOST_FILES_PER_TASK = 200;

  private ThumbnailJob() {}

  /**
   * Writes a record and a thumbnail for each file in {@code input} and below, and returns the
   * number of files. {@code output} must not exist.
   */
  public static int run(JavaSparkContext spark, Path input, Path output) throws IOException {
    Configuration conf = new Configuration(spark.hadoopConfiguration());
    // Version 2 moves files into place as tasks end, so a failed job would leave some behind.
    conf.setInt(FileOutputCommitter.FILEOUTPUTCOMMITTER_ALGORITHM_VERSION, 1);
    List<InputFile> files = InputFile.below(input, conf);
    Broadcast<SerializableConfiguration> shared =
        spark.broadcast(new SerializableConfiguration(conf));
    spark
        .parallelize(files, tasks(files.size(), spark.defaultParallelism()))
        .mapToPair(file -> new Tuple2<>(file, Inspection.of(file, shared.value().value())))
        .saveAsNewAPIHadoopFile(
            output.toString(), InputFile.class, Inspection.class, ResultFormat.class, conf);
    return files.size();
  }

  private static int tasks(int files, int cores) {
    int wanted = Math.max(cores * TASKS_PER_CORE, files / MOST_FILES_PER_TASK + 1);
    return Math.max(1, Math.min(files, wanted));
  }
}
