package io.kinema.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.kinema.internal.Escape;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.AclFileAttributeView;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;

/**
 * Gives a new file the extended attributes and the access control list of the one that it replaces.
 *
 * <p>Linux keeps that list in an attribute that Java 17 has no call for. Without it, the file's
 * group would get what the list allowed anyone. So the C library is called, through one of the
 * bindings' types of function pointer. That takes five arguments in registers, as these functions
 * do on both processors that the bindings exist for.
 */
final class ExtendedAttributes {
  /** The most that Linux gives, for a list of names and for a value. */
  private static final int LARGEST = 1 << 16;

  private static final String ACCESS_LIST = "system.posix_acl_access";

  private ExtendedAttributes() {}

  static void copy(Path from, Path to) throws IOException {
    if (System.getProperty("os.name").equals("Linux")) {
      copyOnLinux(from, to);
      return;
    }
    UserDefinedFileAttributeView old =
        Files.getFileAttributeView(from, UserDefinedFileAttributeView.class);
    if (old != null
        && Files.getFileStore(from).supportsFileAttributeView(UserDefinedFileAttributeView.class)) {
      for (String name : old.list()) {
        ByteBuffer value = ByteBuffer.allocate(old.size(name));
        old.read(name, value);
        Files.getFileAttributeView(to, UserDefinedFileAttributeView.class)
            .write(name, value.flip());
      }
    }
    AclFileAttributeView access = Files.getFileAttributeView(from, AclFileAttributeView.class);
    if (access != null
        && Files.getFileStore(from).supportsFileAttributeView(AclFileAttributeView.class)) {
      Files.getFileAttributeView(to, AclFileAttributeView.class).setAcl(access.getAcl());
    }
  }

  private static void copyOnLinux(Path from, Path to) throws IOException {
    Natives.load();
    try (Memory memory = new Memory()) {
      BytePointer old = memory.string(from.toString(), Staging.fileNameCharset());
      BytePointer fresh = memory.string(to.toString(), Staging.fileNameCharset());
      BytePointer buffer = new BytePointer(memory.allocate(LARGEST));
      // It fails where the file system has no attributes.
      int listed = call(memory, "listxattr", old, buffer, Memory.at(LARGEST), 0);
      // The new file may have inherited a list from its folder.
      call(memory, "removexattr", fresh, memory.string(ACCESS_LIST), Memory.at(0), 0);
      for (String name : new String(Memory.bytes(buffer, listed), ISO_8859_1).split("\0", -1)) {
        // These grant rights to the old content, or vouch for it.
        if (name.isEmpty() || name.matches("security\\.(capability|ima|evm)")) {
          continue;
        }
        BytePointer key = memory.string(name, ISO_8859_1);
        int size = call(memory, "getxattr", old, key, buffer, LARGEST);
        // A security module labels a new file by its own rules, and may refuse another label.
        if ((size < 0 || call(memory, "setxattr", fresh, key, buffer, size) < 0)
            && !name.startsWith("security.")) {
          throw new IOException(
              "its attribute %s cannot be kept, so it is unchanged; delete it first to accept that"
                  .formatted(Escape.line(name)));
        }
      }
    }
  }

  private static int call(
      Memory memory, String function, Pointer first, Pointer second, Pointer third, int size)
      throws IOException {
    Pointer address = Loader.addressof(function);
    if (Memory.isNull(address)) {
      throw new IOException(
          "its attributes cannot be read, so it is unchanged; delete it first to accept that");
    }
    AVFormatContext holder =
        new AVFormatContext(memory.allocate(Loader.sizeof(AVFormatContext.class)));
    long field = holder.address() + Loader.offsetof(AVFormatContext.class, "io_open");
    new PointerPointer<>(Memory.at(field)).put(0, address);
    AVFormatContext asContext = new AVFormatContext(first);
    PointerPointer<?> asSlot = new PointerPointer<>(second);
    PointerPointer<?> noOptions = null;
    return holder.io_open().call(asContext, asSlot, new BytePointer(third), size, noOptions);
  }
}
