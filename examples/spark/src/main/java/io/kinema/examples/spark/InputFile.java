package io.kinema.examples.spark;

import java.io.IOException;
import java.io.Serializable;
import java.net.URI;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** A file to work on: where it is, its path below the input folder, and its length. */
record InputFile(URI uri, String name, long size) implements Serializable {

  /** Lists a folder and those below it, in the order of the names. */
  static List<InputFile> below(Path folder, Configuration conf) throws IOException {
    List<InputFile> files = new ArrayList<>();
    collect(folder.getFileSystem(conf), folder, "", files);
    files.sort(Comparator.comparing(InputFile::name));
    return files;
  }

  // Not listFiles: it fetches block locations, and on a local disk starts a process for each file.
  private static void collect(FileSystem fs, Path folder, String prefix, List<InputFile> files)
      throws IOException {
    for (FileStatus entry : fs.listStatus(folder)) {
      String name = prefix + entry.getPath().getName();
      if (entry.isDirectory()) {
        collect(fs, entry.getPath(), name + "/", files);
      } else {
        files.add(new InputFile(entry.getPath().toUri(), name, entry.getLen()));
      }
    }
  }
}
