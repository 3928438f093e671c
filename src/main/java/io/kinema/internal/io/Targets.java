package io.kinema.internal.io;

import static java.util.Objects.requireNonNull;

import io.kinema.core.MediaIOException;
import io.kinema.internal.Closing;
import io.kinema.internal.Daemons;
import io.kinema.internal.Errors;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The rules for putting a finished file in its place. */
public final class Targets {
  /** As in Linux. */
  private static final int MOST_LINKS = 40;

  private static final long SLOW_TO_FREE = 256 << 20;

  private Targets() {}

  /** Tells whether a path is on the machine's own file system. */
  static boolean isLocal(Path path) {
    return path.getFileSystem().equals(FileSystems.getDefault());
  }

  static MediaIOException unwritable(Path target, String reason) {
    return new MediaIOException("Cannot write " + target + ": " + reason);
  }

  /** Tells whether a path is a device or a named pipe, which is written in place. */
  public static boolean isSpecial(Path path) {
    return Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path);
  }

  /** Other file systems, such as object stores, need no folders. */
  public static boolean lacksFolder(Path target) {
    Path folder = target.toAbsolutePath().getParent();
    return folder != null && isLocal(target) && !Files.isDirectory(folder);
  }

  /** Throws if the output's own file could not be written, so that a job fails before its work. */
  public static void check(OutputSpec output) {
    Path path = output.path();
    if (path != null && output.kind() == OutputSpec.Kind.FILE && !isSpecial(path)) {
      try {
        check(output, path);
      } catch (IOException e) {
        throw Errors.of(e, "write " + output.name());
      }
    }
  }

  public static void check(OutputSpec output, Path target) throws IOException {
    if (!Files.exists(target)) {
      if (lacksFolder(target)) {
        Path folder = target.toAbsolutePath().getParent();
        throw unwritable(target, "the folder " + folder + " does not exist");
      }
      return;
    }
    if (Files.isDirectory(target)) {
      throw unwritable(target, "it is a folder");
    }
    for (Path source : output.sources()) {
      if (Files.exists(source) && Files.isSameFile(source, target)) {
        throw unwritable(target, "it is also an input; choose another name");
      }
    }
    if (!output.overwrite()) {
      throw new MediaIOException(
          "Cannot write " + target + ": it exists; overwrite() or -y replaces it",
          new FileAlreadyExistsException(target.toString()));
    }
  }

  /**
   * Checks the files that a pattern or a playlist would replace: all that it may reach if it is
   * written in place, and otherwise the first, to fail early.
   */
  static void checkNumbered(OutputSpec output, Path pattern) throws IOException {
    Path folder = requireNonNull(pattern.getParent());
    String name = String.valueOf(pattern.getFileName());
    Matcher parts = Pattern.compile("(.*)%\\d*d(.*)").matcher(name);
    boolean segmented = String.valueOf(output.format()).contains("segment");
    boolean literal =
        output.kind() == OutputSpec.Kind.FILE && name.equals(output.fileName()) && !segmented;
    String numbered;
    if (parts.matches() && !literal && !output.options().containsKey("strftime")) {
      numbered = Pattern.quote(parts.group(1)) + "(\\d{1,18})" + Pattern.quote(parts.group(2));
    } else if (name.endsWith(".m3u8") && !output.options().containsKey("hls_segment_filename")) {
      String stem = name.substring(0, name.length() - ".m3u8".length());
      numbered = Pattern.quote(stem) + "(\\d{1,18})\\.(?:ts|m4s)";
    } else if (name.endsWith(".mpd") && !output.options().containsKey("media_seg_name")) {
      numbered = "chunk-stream\\d+-(\\d{1,18})\\.\\w+";
    } else {
      return;
    }
    if (!Files.isDirectory(folder)) {
      return;
    }
    boolean fromZero = name.endsWith(".m3u8") || segmented;
    String start = output.options().getOrDefault("start_number", fromZero ? "0" : "1");
    String given = output.options().getOrDefault("segment_start_number", start);
    long first = given.matches("\\d{1,18}") ? Long.parseLong(given) : 0;
    Matcher existing = Pattern.compile(numbered).matcher("");
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
      for (Path file : files) {
        if (existing.reset(String.valueOf(file.getFileName())).matches()
            && Long.parseLong(existing.group(1)) >= first
            && (output.isWrittenInPlace() || Long.parseLong(existing.group(1)) == first)) {
          check(output, file);
        }
      }
    }
  }

  /**
   * Follows links, also to a file that is not there yet, so that renaming replaces the file and not
   * the link.
   */
  public static Path resolve(Path path) throws IOException {
    Path file = path.toAbsolutePath();
    for (int links = 0; !Files.exists(file) && Files.isSymbolicLink(file); links++) {
      if (links == MOST_LINKS) {
        throw unwritable(path, "its symbolic links form a loop");
      }
      file = file.resolveSibling(Files.readSymbolicLink(file));
    }
    return Files.exists(file) ? file.toRealPath() : file;
  }

  static Path hiddenSibling(Path target) {
    return target.resolveSibling(
        ".kinema-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".part");
  }

  /** Returns what keeps others out of a file or folder, where the file system has permissions. */
  static FileAttribute<?>[] ownerOnly(Path path, String permissions) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix")
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
        }
        : new FileAttribute<?>[0];
  }

  static void replace(OutputSpec output, Path finished, Path target) throws IOException {
    check(output, target);
    if (isLocal(finished)) {
      // Otherwise a power cut could leave a torn file, which a batch would take for finished.
      try (FileChannel file = FileChannel.open(finished, StandardOpenOption.WRITE)) {
        file.force(true);
      }
    }
    if (!Files.exists(target)) {
      Files.move(finished, target);
      return;
    }
    if (!isLocal(target)) {
      Files.move(finished, target, StandardCopyOption.REPLACE_EXISTING);
      return;
    }
    ExtendedAttributes.copy(target, finished);
    PosixFileAttributeView old = Files.getFileAttributeView(target, PosixFileAttributeView.class);
    if (old != null) {
      inherit(
          old.readAttributes(), Files.getFileAttributeView(finished, PosixFileAttributeView.class));
    }
    boolean slowToFree =
        old != null && Files.size(target) >= SLOW_TO_FREE && Files.isReadable(target);
    FileChannel held = slowToFree ? FileChannel.open(target) : null;
    try {
      Files.move(finished, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      if (held != null) {
        // Whoever closes a replaced file last frees its blocks, at 0.3 s a gigabyte.
        Daemons.start("kinema-free", () -> Closing.all(held));
      }
    }
  }

  private interface Change {
    void apply() throws IOException;
  }

  private static void inherit(PosixFileAttributes old, PosixFileAttributeView file) {
    List<Change> changes =
        List.of(
            () -> file.setGroup(old.group()),
            () -> file.setPermissions(old.permissions()),
            () -> file.setOwner(old.owner()));
    for (Change change : changes) {
      try {
        change.apply();
      } catch (IOException refused) {
        // Only root may give a file away, and some mounts have no permissions. That is no failure.
      }
    }
  }
}
