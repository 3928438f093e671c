package io.kinema.examples.spark;

import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.spark.SparkConf;

/**
 * The local disk under the scheme {@code watched:}. In a folder of notes it leaves {@code name@pid}
 * for each file opened or piece begun, and it stalls the first process to open a file noted as
 * {@code name.stall}.
 */
public final class WatchedFileSystem extends RawLocalFileSystem {
  private static final String NOTES = "fs.watched.notes";

  static SparkConf install(SparkConf conf, java.nio.file.Path notes) {
    return conf.set("spark.hadoop.fs.watched.impl", WatchedFileSystem.class.getName())
        .set("spark.hadoop.fs.watched.impl.disable.cache", "true")
        .set("spark.hadoop." + NOTES, notes.toString());
  }

  static Path path(java.nio.file.Path local) {
    return new Path("watched", null, local.toUri().getPath());
  }

  /** Returns the bytes read so far in this process. */
  @SuppressWarnings("deprecation") // The replacement has no look-up by class.
  static long bytesRead() {
    return getStatistics("watched", WatchedFileSystem.class).getBytesRead();
  }

  @Override
  public URI getUri() {
    return URI.create("watched:///");
  }

  @Override
  public FSDataInputStream open(Path file, int bufferSize) throws IOException {
    note(file.getName());
    return super.open(file, bufferSize);
  }

  @Override
  protected OutputStream createOutputStreamWithMode(
      Path file, boolean append, FsPermission permission) throws IOException {
    OutputStream out = super.createOutputStreamWithMode(file, append, permission);
    note(file.getName().replaceFirst("-\\d+$", ""));
    return out;
  }

  private void note(String name) throws IOException {
    File notes = new File(getConf().get(NOTES));
    long pid = ProcessHandle.current().pid();
    Files.writeString(new File(notes, name + "@" + pid).toPath(), "");
    // Only one process can win the rename.
    if (new File(notes, name + ".stall").renameTo(new File(notes, "stalled@" + pid))) {
      try {
        Thread.sleep(Duration.ofMinutes(5).toMillis());
      } catch (InterruptedException e) {
        throw new InterruptedIOException();
      }
    }
  }
}
