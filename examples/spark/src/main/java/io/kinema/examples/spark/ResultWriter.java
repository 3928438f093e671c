package io.kinema.examples.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.OutputStream;
import java.util.UUID;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapreduce.RecordWriter;
import org.apache.hadoop.mapreduce.TaskAttemptContext;

/** Writes one task's thumbnails and its file of JSON Lines. */
final class ResultWriter extends RecordWriter<InputFile, Inspection> {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final FileSystem fs;
  private final Path folder;
  private final OutputStream records;

  ResultWriter(FileSystem fs, Path folder, String recordsName) throws IOException {
    this.fs = fs;
    this.folder = folder;
    this.records = fs.create(new Path(folder, "records/" + recordsName), false);
  }

  @Override
  public void write(InputFile file, Inspection result) throws IOException {
    ObjectNode record = JSON.createObjectNode().put("file", file.name()).put("size", file.size());
    if (result.jpeg != null) {
      String name = thumbnailName(file);
      try (OutputStream out = fs.create(new Path(folder, name), false)) {
        out.write(result.jpeg);
      }
      record.put("thumbnail", name);
    }
    if (result.error != null) {
      record
          .putObject("error")
          .put("type", result.error.getClass().getSimpleName())
          .put("message", result.error.getMessage());
    }
    if (result.info != null) {
      // Parsed again because toJson() spans many lines.
      record.set("probe", JSON.readTree(result.info.toJson()));
    }
    records.write(JSON.writeValueAsBytes(record));
    records.write('\n');
  }

  // The input's own name may be too long or illegal at the output, which would fail the whole job.
  private static String thumbnailName(InputFile file) {
    return "thumbnails/" + UUID.nameUUIDFromBytes(file.name().getBytes(UTF_8)) + ".jpg";
  }

  @Override
  public void close(TaskAttemptContext task) throws IOException {
    records.close();
  }
}
