package io.kinema.batch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.batch.json.JsonObject;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.text.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A batch's JSON Lines file. A whole line is written as each file ends. Later runs append. */
final class Report implements AutoCloseable {
  private final Path file;
  private final OutputStream out;
  private final Set<String> reported = new HashSet<>();

  /** {@code key} is the one under which a job without an output file reports. */
  Report(Path file, String key) {
    this.file = file;
    try {
      boolean torn = false;
      if (Files.isRegularFile(file) && Files.size(file) > 0) {
        try (BufferedReader lines =
                new BufferedReader(new InputStreamReader(Files.newInputStream(file), UTF_8));
            SeekableByteChannel end = Files.newByteChannel(file)) {
          lines
              .lines()
              .flatMap(line -> JsonObject.parse(line).stream())
              .filter(entry -> entry.has(key) && entry.text("status").equals(Optional.of("done")))
              .forEach(entry -> entry.text("input").ifPresent(reported::add));
          torn = Channels.newInputStream(end.position(end.size() - 1)).read() != '\n';
        }
      }
      out = Files.newOutputStream(file, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
      if (torn) {
        out.write('\n');
      }
    } catch (IOException e) {
      throw Errors.of(e, "write " + file);
    }
  }

  boolean has(Path input) {
    return reported.contains(input.toString());
  }

  void add(Outcome outcome, Map<String, Object> details) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("input", outcome.input());
    fields.put("status", outcome.status().name().toLowerCase(Locale.ROOT));
    outcome.output().ifPresent(output -> fields.put("output", output));
    fields.put("millis", outcome.elapsed().toMillis());
    outcome.error().ifPresent(error -> fields.put("error", error));
    fields.putAll(details);
    try {
      out.write((Json.line(fields) + "\n").getBytes(UTF_8));
    } catch (IOException e) {
      throw Errors.of(e, "write " + file);
    }
  }

  @Override
  public void close() {
    Closing.all(out);
  }
}
