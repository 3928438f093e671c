package io.kinema.job;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.CodecParameters;
import io.kinema.codec.access.CodecAccess;
import io.kinema.core.Limits;
import io.kinema.internal.Memory;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.NotSerializableException;
import java.io.StreamCorruptedException;
import java.io.UTFDataFormatException;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes values for another process of the same version of Kinema: a worker, or the JVM that
 * assembles pieces. Nothing is kept in this form, so it has no versions. It carries Kinema's
 * records and enums, collections, and the plain types below. Unlike Java's own serialization it can
 * make nothing else, and it makes a record only through its constructor, which checks it anew.
 */
public final class Serializer {
  private static final String OWN_CLASSES =
      Serializer.class.getPackageName().replaceFirst("job$", "");

  /** Far more than any job needs, and far less than overflows a stack. */
  private static final int DEEPEST_NESTING = 100;

  private enum Tag {
    NULL,
    BOOLEAN,
    INT,
    LONG,
    DOUBLE,
    STRING,
    BYTES,
    LIST,
    ENUM,
    RECORD,
    PROXY
  }

  /** A type that is written as a simpler value. */
  private record Proxy<T, P>(Class<T> type, Function<T, P> split, Function<P, Object> join) {
    Object partsOf(Object value) {
      return split.apply(type.cast(value));
    }

    @SuppressWarnings("unchecked") // Parts of the wrong type fail, and count as garbled.
    Object valueOf(@Nullable Object parts) {
      return join.apply((P) requireNonNull(parts));
    }
  }

  private static final List<Proxy<?, ?>> PROXIES =
      List.of(
          new Proxy<>(
              Set.class,
              set -> List.copyOf((Set<?>) set),
              items -> Collections.unmodifiableSet(new LinkedHashSet<>(items))),
          new Proxy<>(Map.class, map -> flatten(map), Serializer::toMap),
          new Proxy<>(Duration.class, Duration::toString, Duration::parse),
          new Proxy<>(Path.class, path -> path.toAbsolutePath().toString(), Path::of),
          new Proxy<>(Charset.class, Charset::name, Charset::forName),
          new Proxy<>(float[].class, Serializer::pack, Serializer::toFloats),
          new Proxy<>(ByteBuffer.class, Memory::bytes, ByteBuffer::wrap),
          new Proxy<>(
              Optional.class,
              maybe -> ((Optional<?>) maybe).stream().toList(),
              one -> one.stream().findAny()),
          new Proxy<>(
              OptionalInt.class,
              maybe -> maybe.stream().boxed().toList(),
              one -> one.stream().mapToInt(Integer::intValue).findAny()),
          new Proxy<>(
              OptionalLong.class,
              maybe -> maybe.stream().boxed().toList(),
              one -> one.stream().mapToLong(Long::longValue).findAny()),
          new Proxy<>(
              OptionalDouble.class,
              maybe -> maybe.stream().boxed().toList(),
              one -> one.stream().mapToDouble(Double::doubleValue).findAny()),
          new Proxy<>(AtomicBoolean.class, AtomicBoolean::get, AtomicBoolean::new),
          // An output's earlier result is of no use to the other process.
          new Proxy<>(AtomicReference.class, result -> "", nothing -> new AtomicReference<>()),
          new Proxy<>(CodecParameters.class, CodecAccess::decoding, CodecAccess::wrap),
          new Proxy<>(Limits.class, LimitValues::new, LimitValues::limits));

  private Serializer() {}

  /**
   * Returns the bytes of a value.
   *
   * @throws NotSerializableException if it holds a type that cannot be carried
   */
  public static byte[] toBytes(Object value) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    write(value, new DataOutputStream(bytes));
    return bytes.toByteArray();
  }

  private static void write(@Nullable Object value, DataOutputStream out) throws IOException {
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
      tag(Tag.STRING, out).writeInt(2 * text.length());
      out.writeChars(text);
    } else if (value instanceof byte[] bytes) {
      tag(Tag.BYTES, out).writeInt(bytes.length);
      out.write(bytes);
    } else if (value instanceof List<?> items) {
      tag(Tag.LIST, out).writeInt(items.size());
      for (Object item : items) {
        write(item, out);
      }
    } else if (value instanceof Enum<?> constant) {
      tag(Tag.ENUM, out).writeUTF(constant.getDeclaringClass().getName());
      out.writeUTF(constant.name());
    } else if (value instanceof Record record) {
      tag(Tag.RECORD, out).writeUTF(record.getClass().getName());
      write(components(record), out);
    } else {
      Proxy<?, ?> proxy =
          PROXIES.stream()
              .filter(each -> each.type.isInstance(value))
              .findFirst()
              .orElseThrow(() -> new NotSerializableException(value.getClass().getName()));
      tag(Tag.PROXY, out).writeUTF(proxy.type.getSimpleName());
      write(proxy.partsOf(value), out);
    }
  }

  private static DataOutputStream tag(Tag tag, DataOutputStream out) throws IOException {
    out.writeByte(List.of(Tag.values()).indexOf(tag));
    return out;
  }

  /**
   * Reads the next value of a stream.
   *
   * @throws EOFException if the stream ends first
   * @throws StreamCorruptedException if the bytes are no value of that type
   */
  public static <T> T read(DataInputStream in, Class<T> type) throws IOException {
    try {
      return type.cast(requireNonNull(read(in, 0)));
    } catch (ReflectiveOperationException
        | UTFDataFormatException
        | ClassCastException
        | NullPointerException
        | IllegalArgumentException
        | IndexOutOfBoundsException
        | NoSuchElementException
        | DateTimeException e) {
      throw (IOException) new StreamCorruptedException("the value is garbled").initCause(e);
    }
  }

  private static @Nullable Object read(DataInputStream in, int depth)
      throws IOException, ReflectiveOperationException {
    Objects.checkIndex(depth, DEEPEST_NESTING);
    return switch (Tag.values()[in.readUnsignedByte()]) {
      case NULL -> null;
      case BOOLEAN -> (Object) in.readBoolean();
      case INT -> (Object) in.readInt();
      case LONG -> (Object) in.readLong();
      case DOUBLE -> (Object) in.readDouble();
      case STRING -> ByteBuffer.wrap(bytes(in)).asCharBuffer().toString();
      case BYTES -> bytes(in);
      case LIST -> {
        List<@Nullable Object> items = new ArrayList<>();
        for (int left = in.readInt(); left > 0; left--) {
          items.add(read(in, depth + 1));
        }
        yield Collections.unmodifiableList(items);
      }
      case ENUM -> {
        Enum<?>[] constants = ownClass(in.readUTF(), Enum.class).getEnumConstants();
        yield named(List.of(constants), Enum::name, in.readUTF());
      }
      case RECORD ->
          record(
              ownClass(in.readUTF(), Record.class), (List<?>) requireNonNull(read(in, depth + 1)));
      case PROXY ->
          named(PROXIES, proxy -> proxy.type.getSimpleName(), in.readUTF())
              .valueOf(read(in, depth + 1));
    };
  }

  /** A false length costs no more memory than the stream has bytes. */
  private static byte[] bytes(DataInputStream in) throws IOException {
    int length = in.readInt();
    byte[] bytes = in.readNBytes(length);
    if (bytes.length < length) {
      throw new EOFException();
    }
    return bytes;
  }

  private static <T> T named(List<T> all, Function<T, String> nameOf, String name) {
    return all.stream().filter(each -> nameOf.apply(each).equals(name)).findFirst().orElseThrow();
  }

  private static <T> Class<? extends T> ownClass(String name, Class<T> kind)
      throws ClassNotFoundException {
    if (!name.startsWith(OWN_CLASSES)) {
      throw new ClassNotFoundException(name);
    }
    return Class.forName(name, false, Serializer.class.getClassLoader()).asSubclass(kind);
  }

  private static List<@Nullable Object> components(Record record) {
    List<@Nullable Object> values = new ArrayList<>();
    try {
      for (RecordComponent component : record.getClass().getRecordComponents()) {
        component.getAccessor().setAccessible(true);
        values.add(component.getAccessor().invoke(record));
      }
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
    return values;
  }

  private static Record record(Class<? extends Record> type, List<?> components)
      throws ReflectiveOperationException {
    Stream<Class<?>> parts = Stream.of(type.getRecordComponents()).map(RecordComponent::getType);
    Constructor<? extends Record> canonical =
        type.getDeclaredConstructor(parts.toArray(Class<?>[]::new));
    canonical.setAccessible(true);
    return canonical.newInstance(components.toArray());
  }

  private static List<Object> flatten(Map<?, ?> map) {
    return map.entrySet().stream()
        .<Object>flatMap(entry -> Stream.of(entry.getKey(), entry.getValue()))
        .toList();
  }

  private static Object toMap(List<Object> flat) {
    Map<Object, Object> map = new LinkedHashMap<>();
    for (int i = 0; i < flat.size(); i += 2) {
      map.put(flat.get(i), flat.get(i + 1));
    }
    return Collections.unmodifiableMap(map);
  }

  private static byte[] pack(float[] numbers) {
    ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * numbers.length);
    bytes.asFloatBuffer().put(numbers);
    return bytes.array();
  }

  private static Object toFloats(byte[] bytes) {
    float[] numbers = new float[bytes.length / Float.BYTES];
    ByteBuffer.wrap(bytes).asFloatBuffer().get(numbers);
    return numbers;
  }

  private record LimitValues(
      long pixels,
      int streams,
      long spool,
      long filter,
      long index,
      Optional<Duration> wallTime,
      Set<String> formats,
      Set<String> codecs) {
    LimitValues(Limits of) {
      this(
          of.pixels(),
          of.streams(),
          of.spoolBytes(),
          of.filterBytes(),
          of.indexBytes(),
          of.wallTime(),
          of.formats(),
          of.codecs());
    }

    Limits limits() {
      Limits limits =
          Limits.defaults()
              .withPixels(pixels)
              .withStreams(streams)
              .withSpoolBytes(spool)
              .withFilterBytes(filter)
              .withIndexBytes(index)
              .withFormats(formats.toArray(String[]::new))
              .withCodecs(codecs.toArray(String[]::new));
      return wallTime.map(limits::withWallTime).orElse(limits);
    }
  }
}
