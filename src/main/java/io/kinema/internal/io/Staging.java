package io.kinema.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.kinema.internal.Escape;
import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Several files that appear together or not at all. They are written into hidden folders beside
 * their targets, under their final names so that playlists refer to them rightly, and moved out at
 * the end. Folders that are missing are made then.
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
    boolean local = Targets.isLocal(folder);
    Path wanted = folder;
    if (local) {
      while (!Files.exists(folder) && folder.getParent() != null) {
        folder = folder.getParent();
      }
      if (!Files.isDirectory(folder)) {
        throw Targets.unwritable(target, folder + " is not a folder");
      }
      Targets.checkNumbered(output, absolute);
      if (output.isWrittenInPlace()) {
        if (!wanted.equals(folder)) {
          Files.createDirectories(wanted);
        }
        return absolute;
      }
    }
    Path stage = stages.get(folder);
    if (stage == null) {
      Path hidden = Targets.hiddenSibling(folder.resolve("any"));
      // Muxers take a percent sign anywhere in the path for a pattern, and some have no escape.
      stage =
          local && !folder.toString().contains("%")
              ? Files.createDirectory(hidden, Targets.ownerOnly(folder, "rwx------"))
              : Files.createTempDirectory("kinema-");
      stages.put(folder, stage);
    }
    Files.createDirectories(stage.resolve(folder.relativize(wanted).toString()));
    return stage.resolve(folder.relativize(absolute).toString());
  }

  /** Moves all files to their places, playlists last, once it is clear that each may go there. */
  public void commit() throws IOException {
    commit(UnaryOperator.identity());
  }

  /** Commits, and lets {@code mend} change the text of each playlist first. */
  public void commit(UnaryOperator<String> mend) throws IOException {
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
    for (Map.Entry<Path, Path> move : moves.entrySet()) {
      rewritePlaylist(move.getKey(), text -> mend.apply(unstaged(text, move.getValue(), moves)));
    }
    List<Path> order = new ArrayList<>(moves.keySet());
    // A master playlist lies above those that it names.
    order.sort(
        Comparator.comparing((Path file) -> file.toString().matches("(?is).*\\.(m3u8|mpd|vtt)"))
            .thenComparing(file -> -file.getNameCount()));
    for (Path file : order) {
      Path target = requireNonNull(moves.get(file));
      Files.createDirectories(requireNonNull(target.getParent()));
      Path real = Targets.resolve(target);
      // A rename cannot cross mounts, and a link may lead to another.
      boolean near =
          file.getFileSystem().equals(target.getFileSystem())
              && stages.keySet().stream().anyMatch(file::startsWith)
              && !Files.isSymbolicLink(target);
      Path beside = near ? file : Targets.hiddenSibling(real);
      try {
        Targets.replace(output, near ? file : Files.copy(file, beside), real);
      } finally {
        Files.deleteIfExists(beside);
      }
    }
  }

  /**
   * Returns a path as FFmpeg must get it: its DASH and HLS muxers find the folder by forward
   * slashes, also on Windows.
   */
  public static String forFfmpeg(Path path) {
    return path.toString().replace(path.getFileSystem().getSeparator(), "/");
  }

  /** Changes a file if it is a playlist. Its bytes are taken as they are, whatever they encode. */
  public static void rewritePlaylist(Path file, UnaryOperator<String> change) throws IOException {
    if (file.toString().matches("(?is).*\\.(m3u8|mpd)") && Files.isRegularFile(file)) {
      String text = Files.readString(file, ISO_8859_1);
      String changed = change.apply(text);
      if (!changed.equals(text)) {
        Files.writeString(file, changed, ISO_8859_1);
      }
    }
  }

  /** Muxers name some files, such as keys, by the whole path that they were written to. */
  private String unstaged(String text, Path playlist, Map<Path, Path> moves) {
    String mended = text;
    if (stages.values().stream()
        .anyMatch(stage -> text.contains(String.valueOf(stage.getFileName())))) {
      for (Map.Entry<Path, Path> move : moves.entrySet()) {
        String relative =
            forFfmpeg(requireNonNull(playlist.getParent()).relativize(move.getValue()));
        mended = mended.replace(asBytes(forFfmpeg(move.getKey())), asBytes(relative));
      }
    }
    return mended;
  }

  private static String asBytes(String path) {
    return new String(path.getBytes(fileNameCharset()), ISO_8859_1);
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
    return Escape.pattern(forFfmpeg(folder).replaceFirst("/$", ""))
        + "/"
        + forFfmpeg(folder.relativize(pattern.toAbsolutePath()));
  }

  /** Returns the encoding in which this system's C library takes file names. */
  public static Charset fileNameCharset() {
    return File.separatorChar == '\\'
        ? UTF_8
        : Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));
  }
}
