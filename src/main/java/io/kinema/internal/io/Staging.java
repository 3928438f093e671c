package io.kinema.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.kinema.core.MediaIOException;
import io.kinema.internal.Escape;
import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Several files that appear together or not at all. They are written into hidden folders beside
 * their targets, under their final names so that playlists refer to them rightly, and moved out at
 * the end.
 */
public final class Staging implements AutoCloseable {
  private final OutputSpec output;

  /** The hidden folder for each target folder. */
  private final Map<Path, Path> stages = new LinkedHashMap<>();

  public Staging(OutputSpec output) {
    this.output = output;
  }

  /** Returns where to write a file, or the files of a pattern, that belongs at {@code target}. */
  public Path place(Path target) throws IOException {
    Path absolute = target.toAbsolutePath();
    Path folder = requireNonNull(absolute.getParent());
    while (String.valueOf(folder.getFileName()).contains("%") && !Files.isDirectory(folder)) {
      folder = requireNonNull(folder.getParent());
    }
    boolean local = folder.getFileSystem().equals(FileSystems.getDefault());
    if (local && !Files.isDirectory(folder)) {
      throw new MediaIOException(
          "Cannot write " + target + ": the folder " + folder + " does not exist");
    }
    if (local) {
      Targets.checkNumbered(output, absolute);
    }
    if (output.live() && local) {
      return absolute;
    }
    Path stage = stages.get(folder);
    if (stage == null) {
      // Muxers read a percent sign anywhere in the path as a pattern, and not all of them take an
      // escape.
      stage =
          local && !folder.toString().contains("%")
              ? Files.createDirectory(Targets.hiddenSibling(folder.resolve("any")))
              : Files.createTempDirectory("kinema-");
      stages.put(folder, stage);
    }
    return stage.resolve(folder.relativize(absolute).toString());
  }

  /** Moves all files to their places, playlists last, once it is clear that each may go there. */
  public void commit() throws IOException {
    Map<Path, Path> moves = new LinkedHashMap<>();
    for (Map.Entry<Path, Path> stage : stages.entrySet()) {
      for (Path file : contents(stage.getValue())) {
        if (Files.isRegularFile(file)) {
          moves.put(file, stage.getKey().resolve(stage.getValue().relativize(file).toString()));
        }
      }
    }
    for (Path target : moves.values()) {
      if (Files.exists(target)) {
        Targets.check(output, target);
      }
    }
    List<Path> order = new ArrayList<>(moves.keySet());
    order.sort(Comparator.comparing(file -> file.toString().matches(".*\\.(m3u8|mpd|vtt)")));
    for (Path file : order) {
      Path target = requireNonNull(moves.get(file));
      Files.createDirectories(requireNonNull(target.getParent()));
      Path beside =
          file.getFileSystem().equals(target.getFileSystem())
                  && stages.keySet().stream().anyMatch(file::startsWith)
              ? file
              : Files.copy(file, Targets.hiddenSibling(target));
      Targets.replace(output, beside, Targets.resolve(target));
    }
  }

  public static void deleteTree(Path folder) throws IOException {
    for (Path leftover : contents(folder)) {
      Files.deleteIfExists(leftover);
    }
  }

  private static List<Path> contents(Path folder) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.sorted(Comparator.reverseOrder()).toList();
    }
  }

  @Override
  public void close() throws IOException {
    for (Path stage : stages.values()) {
      deleteTree(stage);
    }
    stages.clear();
  }

  /** Returns a path as a pattern in which the folders that exist stand for themselves. */
  public static String escapeFolders(Path pattern) {
    Path folder = requireNonNull(pattern.toAbsolutePath().getParent());
    while (!Files.isDirectory(folder) && folder.getParent() != null) {
      folder = folder.getParent();
    }
    return Escape.pattern(folder.toString())
        + File.separator
        + folder.relativize(pattern.toAbsolutePath());
  }

  /** Returns the encoding in which this system's C library takes file names. */
  public static Charset fileNameCharset() {
    return File.separatorChar == '\\'
        ? UTF_8
        : Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));
  }
}
