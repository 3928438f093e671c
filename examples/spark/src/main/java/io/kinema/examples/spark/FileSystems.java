package io.kinema.examples.spark;

import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;

/** Finds the file system through which to read or write a path. */
final class FileSystems {
  private FileSystems() {}

  static FileSystem of(Path path, Configuration conf) throws IOException {
    FileSystem fs = path.getFileSystem(conf);
    // The local checksum layer puts a .crc file beside each output and fails on names with colons.
    return fs instanceof LocalFileSystem local ? local.getRaw() : fs;
  }
}
