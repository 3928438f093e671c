package io.kinema.worker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.kinema.codec.CodecParameters;
import io.kinema.codec.access.CodecAccess;
import io.kinema.core.Limits;
import io.kinema.internal.Times;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.io.InputSpec;
import io.kinema.thumbnail.render.ThumbnailRequest;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes jobs and results as bytes, field by field. Both ends run the same classes and nothing is
 * ever stored, so there are no versions. Only Kinema's own values can be read back.
 */
final class Wire {
  private enum Tag {
    NULL,
    BOOLEAN,
    INT,
    LONG,
    DOUBLE,
    TEXT,
    BYTES,
    BUFFER,
    DURATION,
    PATH,
    CHARSET,
    LIST,
    SET,
    MAP,
    OPTIONAL,
    OPTIONAL_LONG,
    OPTIONAL_DOUBLE,
    CODEC,
    FLAG,
    RESULT,
    ENUM,
    RECORD,
    FIELDS
  }

  private static final InputSpec NO_INPUT = InputSpec.of(InputSpec.Kind.FILE, "");
  private static final Map<Class<?>, Supplier<Object>> BLANKS =
      Map.of(
          Limits.class,
          () -> Limits.defaults().withStreams(1),
          ThumbnailRequest.class,
          () -> new ThumbnailRequest(NO_INPUT));
  private static final Map<Class<?>, List<Field>> FIELDS = new ConcurrentHashMap<>();

  private Wire() {}

  static byte[] encode(Message message) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      write(message, new DataOutputStream(bytes));
    } catch (IOException | ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot encode a message for a worker", e);
    }
    return bytes.toByteArray();
  }

  static Message decode(DataInputStream in) throws IOException {
    try {
      return (Message) requireNonNull(read(in));
    } catch (ReflectiveOperationException | RuntimeException e) {
      throw new IOException("the message is garbled", e);
    }
  }

  private static void write(@Nullable Object value, DataOutputStream out)
      throws IOException, ReflectiveOperationException {
    if (value == null) {
      tag(Tag.NULL, out);
    } else if (value instanceof Boolean flag) {
      tag(Tag.BOOLEAN, out).writeBoolean(flag);
    } else if (value instanceof Integer number) {
      tag(Tag.INT, out).writeInt(number);
    } else if (value instanceof Long number) {
      tag(Tag.LONG, out).writeLong(number);
    } else if (value instanceof Double number) {
      tag(Tag.DOUBLE, out).writeDouble(number);
    } else if (value instanceof String text) {
      bytes(text.getBytes(UTF_8), tag(Tag.TEXT, out));
    } else if (value instanceof byte[] array) {
      bytes(array, tag(Tag.BYTES, out));
    } else if (value instanceof ByteBuffer buffer) {
      bytes(
          ByteBuffer.allocate(buffer.remaining()).put(buffer.duplicate()).array(),
          tag(Tag.BUFFER, out));
    } else if (value instanceof Duration time) {
      tag(Tag.DURATION, out).writeLong(Times.nanos(time));
    } else if (value instanceof Path path) {
      write(path.toAbsolutePath().toString(), tag(Tag.PATH, out));
    } else if (value instanceof Charset charset) {
      write(charset.name(), tag(Tag.CHARSET, out));
    } else if (value instanceof Collection<?> items) {
      all(items, tag(value instanceof Set<?> ? Tag.SET : Tag.LIST, out));
    } else if (value instanceof Map<?, ?> map) {
      all(
          map.entrySet().stream()
              .flatMap(entry -> Stream.of(entry.getKey(), entry.getValue()))
              .toList(),
          tag(Tag.MAP, out));
    } else if (value instanceof Optional<?> maybe) {
      write(maybe.orElse(null), tag(Tag.OPTIONAL, out));
    } else if (value instanceof OptionalLong maybe) {
      write(maybe.isPresent() ? maybe.getAsLong() : null, tag(Tag.OPTIONAL_LONG, out));
    } else if (value instanceof OptionalDouble maybe) {
      write(maybe.isPresent() ? maybe.getAsDouble() : null, tag(Tag.OPTIONAL_DOUBLE, out));
    } else if (value instanceof CodecParameters stream) {
      write(CodecAccess.decoding(stream), tag(Tag.CODEC, out));
    } else if (value instanceof AtomicBoolean) {
      tag(Tag.FLAG, out);
    } else if (value instanceof AtomicReference) {
      tag(Tag.RESULT, out);
    } else if (value instanceof Enum<?> constant) {
      tag(Tag.ENUM, out).writeUTF(constant.getDeclaringClass().getName());
      out.writeUTF(constant.name());
    } else if (value instanceof Record || BLANKS.containsKey(value.getClass())) {
      tag(value instanceof Record ? Tag.RECORD : Tag.FIELDS, out)
          .writeUTF(value.getClass().getName());
      for (Field field : fields(value.getClass())) {
        write(field.get(value), out);
      }
    } else {
      throw new IllegalArgumentException(
          "A job with a Java function on its frames cannot run in a worker");
    }
  }

  private static DataOutputStream tag(Tag tag, DataOutputStream out) throws IOException {
    out.writeUTF(tag.name());
    return out;
  }

  private static void bytes(byte[] bytes, DataOutputStream out) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static void all(Collection<?> items, DataOutputStream out)
      throws IOException, ReflectiveOperationException {
    out.writeInt(items.size());
    for (Object item : items) {
      write(item, out);
    }
  }

  private static @Nullable Object read(DataInputStream in)
      throws IOException, ReflectiveOperationException {
    return switch (Tag.valueOf(in.readUTF())) {
      case NULL -> null;
      case FLAG -> new AtomicBoolean();
      case RESULT -> new AtomicReference<>();
      case BOOLEAN -> in.readBoolean();
      case INT -> in.readInt();
      case LONG -> in.readLong();
      case DOUBLE -> in.readDouble();
      case TEXT -> new String(in.readNBytes(in.readInt()), UTF_8);
      case BYTES -> in.readNBytes(in.readInt());
      case BUFFER -> ByteBuffer.wrap(in.readNBytes(in.readInt()));
      case DURATION -> Duration.ofNanos(in.readLong());
      case PATH -> Path.of(String.valueOf(read(in)));
      case CHARSET -> Charset.forName(String.valueOf(read(in)));
      case LIST -> items(in);
      case SET -> new LinkedHashSet<>(items(in));
      case MAP -> map(items(in));
      case OPTIONAL -> Optional.ofNullable(read(in));
      case OPTIONAL_LONG ->
          read(in) instanceof Long number ? OptionalLong.of(number) : OptionalLong.empty();
      case OPTIONAL_DOUBLE ->
          read(in) instanceof Double number ? OptionalDouble.of(number) : OptionalDouble.empty();
      case CODEC -> CodecAccess.wrap((DecoderSpec) requireNonNull(read(in)));
      case ENUM -> constant(type(in), in.readUTF());
      case RECORD -> record(type(in), in);
      case FIELDS -> filled(requireNonNull(BLANKS.get(type(in))).get(), in);
    };
  }

  private static List<Object> items(DataInputStream in)
      throws IOException, ReflectiveOperationException {
    List<Object> items = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      items.add(requireNonNull(read(in)));
    }
    return items;
  }

  private static Map<Object, Object> map(List<Object> pairs) {
    Map<Object, Object> map = new LinkedHashMap<>();
    for (int i = 0; i < pairs.size(); i += 2) {
      map.put(pairs.get(i), pairs.get(i + 1));
    }
    return map;
  }

  private static Object constant(Class<?> type, String name) {
    return Arrays.stream(type.getEnumConstants())
        .filter(constant -> ((Enum<?>) constant).name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static Class<?> type(DataInputStream in) throws IOException, ClassNotFoundException {
    String name = in.readUTF();
    if (!name.startsWith(Wire.class.getPackageName().replace("worker", ""))) {
      throw new ClassNotFoundException(name);
    }
    return Class.forName(name, false, Wire.class.getClassLoader());
  }

  private static Object record(Class<?> type, DataInputStream in)
      throws IOException, ReflectiveOperationException {
    List<Field> fields = fields(type.asSubclass(Record.class));
    @Nullable Object[] values = new Object[fields.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = read(in);
    }
    return type.getDeclaredConstructor(fields.stream().map(Field::getType).toArray(Class<?>[]::new))
        .newInstance(values);
  }

  private static Object filled(Object blank, DataInputStream in)
      throws IOException, ReflectiveOperationException {
    for (Field field : fields(blank.getClass())) {
      field.set(blank, read(in));
    }
    return blank;
  }

  private static List<Field> fields(Class<?> type) {
    return FIELDS.computeIfAbsent(
        type,
        key -> {
          List<Field> fields =
              Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                  .flatMap(level -> Arrays.stream(level.getDeclaredFields()))
                  .filter(
                      field ->
                          (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0
                              && !field.isSynthetic())
                  .toList();
          fields.forEach(field -> field.setAccessible(true));
          return fields;
        });
  }
}
