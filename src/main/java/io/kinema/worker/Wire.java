package io.kinema.worker;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.regex.Pattern;

/**
 * Carries messages by Java serialization. Both ends run the same classes and nothing is stored, so
 * there are no versions. Exported types stay unserializable, or their fields would become API; like
 * some of the JDK's, they travel as a {@link StandIn}.
 */
final class Wire {
  /** Only Kinema's own values, the JDK's plain ones, and arrays of them are read back. */
  private static final Pattern READABLE =
      Pattern.compile(
          "\\[.|(\\[L)?(java\\.(lang|time|util(\\.concurrent\\.atomic)?)\\.[\\w$]+|"
              + Wire.class.getPackageName().replace("worker", "")
              + ".*);?");

  private Wire() {}

  static byte[] encode(Message message) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new Replacing(bytes)) {
      out.writeObject(message);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "A job with a Java function on its frames cannot run in a worker", e);
    }
    return ByteBuffer.allocate(Integer.BYTES + bytes.size())
        .putInt(bytes.size())
        .put(bytes.toByteArray())
        .array();
  }

  static Message decode(DataInputStream pipe) throws IOException {
    try (ObjectInputStream in = new Checking(pipe.readNBytes(pipe.readInt()))) {
      return (Message) in.readObject();
    } catch (ClassNotFoundException | RuntimeException e) {
      throw new IOException("the message is garbled", e);
    }
  }

  private static final class Checking extends ObjectInputStream {
    Checking(byte[] bytes) throws IOException {
      super(new ByteArrayInputStream(bytes));
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass type) throws ClassNotFoundException {
      if (!READABLE.matcher(type.getName()).matches()) {
        throw new ClassNotFoundException(type.getName());
      }
      return Class.forName(type.getName(), false, Wire.class.getClassLoader());
    }
  }

  private static final class Replacing extends ObjectOutputStream {
    Replacing(OutputStream out) throws IOException {
      super(out);
      enableReplaceObject(true);
    }

    @Override
    protected Object replaceObject(Object value) throws IOException {
      return value instanceof Serializable ? value : StandIn.of(value);
    }
  }
}
