package io.kinema.examples.spark;

import io.kinema.Media;
import io.kinema.core.Loss;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.transcode.Piece;
import io.kinema.transcode.SplitConversion;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.net.URI;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;

/**
 * Converts one long file to MP4: the executors encode its video in pieces, and the driver assembles
 * them.
 */
public final class ConversionJob {
  // A lost task repeats little, and the last ones leave few cores idle.
  private static final int PIECES_PER_CORE = 4;

  /**
   * What a conversion took and lost.
   *
   * @param serial the time of the driver's own steps
   * @param parallel the sum of the pieces' times
   */
  public record Report(int pieces, Duration serial, Duration parallel, List<Loss> losses) {
    @Override
    public String toString() {
      return String.format(
          Locale.ROOT,
          "%d pieces took %.1f s in all, and the driver %.1f s",
          pieces,
          parallel.toMillis() / 1e3,
          serial.toMillis() / 1e3);
    }
  }

  private record Converted(URI file, Duration took) implements Serializable {}

  private ConversionJob() {}

  /** Every JVM must describe the same conversion. Its settings go here. */
  private static SplitConversion describe(SeekableByteChannel source, Path name) {
    return Media.convert(Input.of(source).named(name.getName()).threads(1))
        .reencode()
        .inPieces("mp4");
  }

  /** Writes {@code output}, which must not exist, whole or not at all. */
  public static Report run(JavaSparkContext spark, Path input, Path output) throws IOException {
    Configuration conf = spark.hadoopConfiguration();
    FileSystem fs = FileSystems.of(output, conf);
    if (fs.exists(output)) {
      throw new FileAlreadyExistsException(output + " exists");
    }
    Path scratch = fs.makeQualified(output).suffix(".pieces-" + UUID.randomUUID());
    URI source = FileSystems.of(input, conf).makeQualified(input).toUri();
    URI folder = scratch.toUri();
    Broadcast<SerializableConfiguration> shared =
        spark.broadcast(new SerializableConfiguration(conf));
    try (SeekableByteChannel channel = open(input, conf)) {
      long began = System.nanoTime();
      SplitConversion job = describe(channel, input);
      List<Piece> pieces = job.split(spark.defaultParallelism() * PIECES_PER_CORE);
      Duration splitting = since(began);
      List<Converted> done =
          spark
              .parallelize(pieces, Math.max(1, pieces.size()))
              .map(
                  piece ->
                      convert(new Path(source), piece, new Path(folder), shared.value().value()))
              .collect();
      began = System.nanoTime();
      Path whole = new Path(scratch, "whole.mp4");
      List<Loss> losses = assemble(job, done, whole, conf);
      if (!fs.rename(whole, output)) {
        throw new IOException("Cannot rename " + whole + " to " + output);
      }
      return new Report(
          pieces.size(),
          splitting.plus(since(began)),
          done.stream().map(Converted::took).reduce(Duration.ZERO, Duration::plus),
          losses);
    } finally {
      fs.delete(scratch, true);
    }
  }

  /** Each attempt has a file of its own, and the driver hears only of those that were finished. */
  private static Converted convert(Path input, Piece piece, Path folder, Configuration conf)
      throws IOException {
    long began = System.nanoTime();
    Path file =
        new Path(folder, "piece-" + piece.index() + "-" + TaskContext.get().taskAttemptId());
    try (SeekableByteChannel channel = open(input, conf);
        OutputStream out = FileSystems.of(file, conf).create(file, false)) {
      describe(channel, input).convert(piece, Output.of(out, "mp4"));
    }
    return new Converted(file.toUri(), since(began));
  }

  /** An MP4's index is written last and moved to the front, which Hadoop's streams do not allow. */
  private static List<Loss> assemble(
      SplitConversion job, List<Converted> done, Path target, Configuration conf)
      throws IOException {
    java.nio.file.Path local = Files.createTempFile("assembled", ".mp4");
    List<SeekableByteChannel> channels = new ArrayList<>();
    try {
      for (Converted piece : done) {
        channels.add(open(new Path(piece.file()), conf));
      }
      List<Loss> losses =
          job.assemble(channels.stream().map(Input::of).toList(), Output.of(local).overwrite())
              .losses();
      try (OutputStream out = FileSystems.of(target, conf).create(target, false)) {
        Files.copy(local, out);
      }
      return losses;
    } finally {
      Files.delete(local);
      for (SeekableByteChannel channel : channels) {
        channel.close();
      }
    }
  }

  private static SeekableByteChannel open(Path file, Configuration conf) throws IOException {
    FileSystem fs = FileSystems.of(file, conf);
    long size = fs.getFileStatus(file).getLen();
    return new HadoopChannel(fs.open(file), size);
  }

  private static Duration since(long began) {
    return Duration.ofNanos(System.nanoTime() - began);
  }
}
