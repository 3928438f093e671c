package io.kinema.internal.io;

import io.kinema.core.MediaIOException;
import io.kinema.internal.Errors;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.concurrent.ThreadLocalRandom;

/** The rules for putting a finished file in its place. */
public final class Targets {
  private Targets() {}

  /** Tells whether a path is a device or a named pipe, which is written in place. */
  public static boolean isSpecial(Path path) {
    return Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path);
  }

  /** Throws if the output's own file could not be written, so that a job fails before its work. */
  public static void check(OutputSpec output) {
    if (output.path != null && output.kind == OutputSpec.Kind.FILE && !isSpecial(output.path)) {
      try {
        check(output, output.path);
      } catch (IOException e) {
        throw Errors.of(e, "write " + output.name);
      }
    }
  }

  public static void check(OutputSpec output, Path target) throws IOException {
    if (!Files.exists(target)) {
      Path folder = target.toAbsolutePath().getParent();
      if (folder != null
          && target.getFileSystem().equals(FileSystems.getDefault())
          && !Files.isDirectory(folder)) {
        throw new MediaIOException(
            "Cannot write " + target + ": the folder " + folder + " does not exist");
      }
      return;
    }
    if (Files.isDirectory(target)) {
      throw new MediaIOException("Cannot write " + target + ": it is a folder");
    }
    for (Path source : output.sources) {
      if (Files.exists(source) && Files.isSameFile(source, target)) {
        throw new MediaIOException(
            "Cannot write " + target + ": it is also an input; choose another name");
      }
    }
    if (!output.overwrite) {
      throw new MediaIOException(
          "Cannot write " + target + ": it exists; overwrite() or -y replaces it",
          new FileAlreadyExistsException(target.toString()));
    }
  }

  /** Follows a link, so that renaming replaces the file and not the link. */
  static Path resolve(Path path) throws IOException {
    return Files.exists(path) ? path.toRealPath() : path.toAbsolutePath();
  }

  static Path hiddenSibling(Path target) {
    return target.resolveSibling(
        ".kinema-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".part");
  }

  static void replace(OutputSpec output, Path finished, Path target) throws IOException {
    check(output, target);
    if (!Files.exists(target)) {
      Files.move(finished, target);
      return;
    }
    if (!target.getFileSystem().equals(FileSystems.getDefault())) {
      Files.move(finished, target, StandardCopyOption.REPLACE_EXISTING);
      return;
    }
    PosixFileAttributeView old = Files.getFileAttributeView(target, PosixFileAttributeView.class);
    if (old != null) {
      try {
        Files.setPosixFilePermissions(finished, old.readAttributes().permissions());
      } catch (IOException unsupported) {
        // Some mounts have no permissions; the content matters more.
      }
    }
    Files.move(finished, target, StandardCopyOption.ATOMIC_MOVE);
  }
}
