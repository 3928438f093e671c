package io.kinema.examples.spark;

import java.io.FileNotFoundException;
import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapred.FileAlreadyExistsException;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/** The command line. It runs in local mode unless Spark's settings name a master. */
public final class Main {
  private Main() {}

  /**
   * Takes the input and the output, each a path or a Hadoop URI: two folders, or a file and the MP4
   * to make of it.
   */
  public static void main(String[] args) throws IOException {
    if (args.length != 2 || args[0].isEmpty() || args[1].isEmpty()) {
      System.err.println("Name an input folder and an output folder, or a file and an MP4");
      System.exit(2);
    }
    SparkConf conf = new SparkConf().setIfMissing("spark.app.name", "Kinema");
    if (!conf.contains("spark.master")) {
      onLoopback(conf).setMaster("local[*]");
    }
    try (JavaSparkContext spark = new JavaSparkContext(conf)) {
      if (args[1].endsWith(".mp4")) {
        ConversionJob.Report report =
            ConversionJob.run(spark, new Path(args[0]), new Path(args[1]));
        report.losses().forEach(System.err::println);
        System.out.println(report);
        return;
      }
      int files = ThumbnailJob.run(spark, new Path(args[0]), new Path(args[1]));
      System.out.println("Wrote " + files + " records to " + new Path(args[1], "records"));
    } catch (FileNotFoundException | FileAlreadyExistsException e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
  }

  /** Keeps the driver and its block manager off the network, and turns the web UI off. */
  static SparkConf onLoopback(SparkConf conf) {
    return conf.set("spark.driver.host", "127.0.0.1")
        .set("spark.driver.bindAddress", "127.0.0.1")
        .set("spark.ui.enabled", "false");
  }
}
