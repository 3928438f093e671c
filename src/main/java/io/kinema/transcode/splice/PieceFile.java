package io.kinema.transcode.splice;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.container.Damage;
import io.kinema.internal.io.ByteSink;
import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Sources;
import io.kinema.internal.io.Watchdog;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.StreamFlag;
import io.kinema.transcode.plan.PacketMonitor;
import io.kinema.transcode.timing.Span;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.StreamCorruptedException;
import java.lang.reflect.RecordComponent;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * The packets of one encoded piece, on their way to the JVM that assembles them. It is no format to
 * keep: only the same version of Kinema reads it.
 */
public final class PieceFile {
  private static final String MAGIC = "Kinema piece 1";

  /** No field of a piece is larger. */
  private static final int LARGEST_FIELD = 256 << 20;

  private PieceFile() {}

  /** Writes what an encoder makes, and then what the piece has lost. */
  static final class Writer implements PacketMonitor {
    private final ByteSink sink;
    private final String step;
    private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
    private final DataOutputStream out = new DataOutputStream(pending);
    private long position;

    Writer(ByteSink sink, String name, Span span) {
      this.sink = sink;
      step = "write " + name;
      put(MAGIC, span.start(), span.end());
    }

    @Override
    public void open(Parameters stream) {
      put(stream);
    }

    @Override
    public void accept(NativePacket packet) {
      put(
          true,
          packet.pts(),
          packet.dts(),
          packet.duration(),
          packet.timeBase(),
          packet.isKey(),
          packet.data(),
          packet.sideData());
    }

    void finish(Map<Loss.Reason, String> unfit, List<Loss> damage) {
      put(false, unfit.size(), damage.size());
      unfit.forEach((reason, words) -> put(reason, words));
      damage.forEach(loss -> put(loss.reason(), loss.message()));
    }

    private void put(Object... values) {
      try {
        for (Object value : values) {
          write(value);
        }
        sink.write(position, ByteBuffer.wrap(pending.toByteArray()));
        position += pending.size();
        pending.reset();
      } catch (IOException e) {
        throw Errors.of(e, step);
      }
    }

    private void write(Object value) throws IOException {
      if (value instanceof Number number) {
        out.writeLong(number.longValue());
      } else if (value instanceof Boolean flag) {
        out.writeBoolean(flag);
      } else if (value instanceof Rational ratio) {
        write(ratio.numerator());
        write(ratio.denominator());
      } else if (value instanceof byte[] bytes) {
        write(bytes.length);
        out.write(bytes);
      } else if (value instanceof Record fields) {
        for (RecordComponent component : fields.getClass().getRecordComponents()) {
          write(value(component, fields));
        }
      } else if (value instanceof Set<?> flags) {
        write(flags.size());
        for (Object flag : flags) {
          write(flag);
        }
      } else if (value instanceof Map<?, ?> map) {
        write(map.size());
        for (Map.Entry<?, ?> entry : map.entrySet()) {
          write(entry.getKey());
          write(entry.getValue());
        }
      } else {
        write(
            (value instanceof Enum<?> constant ? constant.name() : value.toString())
                .getBytes(UTF_8));
      }
    }
  }

  private static Object value(RecordComponent component, Record fields) {
    try {
      return component.getAccessor().invoke(fields);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Returns the frames that a file is for. */
  public static Span span(InputSpec file) {
    return read(file, Reader::span);
  }

  /** Hands on a file's header and packets, and then its losses. */
  static void read(
      InputSpec file, PacketMonitor taker, BiConsumer<Loss.Reason, String> unfit, Damage damage) {
    read(
        file,
        in -> {
          in.span();
          taker.open(in.fields(Parameters.class));
          while (in.data.readBoolean()) {
            try (NativePacket packet = in.packet()) {
              taker.accept(packet);
            }
          }
          int unfitCount = in.count();
          int damageCount = in.count();
          for (int i = 0; i < unfitCount + damageCount; i++) {
            (i < unfitCount ? unfit : (BiConsumer<Loss.Reason, String>) damage::note)
                .accept(Loss.Reason.valueOf(in.text()), in.text());
          }
          return file;
        });
  }

  private interface Reading<R> {
    R from(Reader reader) throws IOException;
  }

  private static <R> R read(InputSpec file, Reading<R> reading) {
    if (!file.isReadInJava()) {
      throw new IllegalArgumentException(
          "A piece comes from a file, a stream or memory, not " + file.name());
    }
    try (Watchdog watchdog = new Watchdog(file)) {
      try (ByteSource bytes = Sources.open(file, watchdog)) {
        return reading.from(
            new Reader(new DataInputStream(new BufferedInputStream(bytes.asStream(), 1 << 17))));
      } catch (EOFException | StreamCorruptedException | IllegalArgumentException e) {
        throw new InvalidMediaException(
            "Cannot assemble "
                + file.name()
                + ": it is not a whole piece from this version of Kinema",
            e);
      } catch (IOException e) {
        throw watchdog.failed(e, "read " + file.name());
      }
    }
  }

  private record Reader(DataInputStream data) {
    Span span() throws IOException {
      if (!text().equals(MAGIC)) {
        throw new StreamCorruptedException();
      }
      return new Span(data.readLong(), data.readLong());
    }

    int count() throws IOException {
      long count = data.readLong();
      if (count < 0 || count > LARGEST_FIELD) {
        throw new StreamCorruptedException();
      }
      return (int) count;
    }

    byte[] bytes() throws IOException {
      int length = count();
      byte[] bytes = data.readNBytes(length);
      if (bytes.length < length) {
        throw new EOFException();
      }
      return bytes;
    }

    String text() throws IOException {
      return new String(bytes(), UTF_8);
    }

    Rational ratio() throws IOException {
      return Rational.of((int) data.readLong(), (int) data.readLong());
    }

    Map<Integer, byte[]> sideData() throws IOException {
      Map<Integer, byte[]> kinds = new LinkedHashMap<>();
      for (int left = count(); left > 0; left--) {
        kinds.put(count(), bytes());
      }
      return kinds;
    }

    NativePacket packet() throws IOException {
      long pts = data.readLong();
      long dts = data.readLong();
      long duration = data.readLong();
      Rational base = Times.requirePositive(ratio(), "A time base");
      boolean key = data.readBoolean();
      byte[] content = bytes();
      Map<Integer, byte[]> sideData = sideData();
      NativePacket packet = NativePacket.of(content);
      packet.setTiming(pts, dts, duration, base);
      packet.setKey(key);
      sideData.forEach(packet::addSideData);
      return packet;
    }

    Set<StreamFlag> flags() throws IOException {
      Set<StreamFlag> flags = new HashSet<>();
      for (int left = count(); left > 0; left--) {
        flags.add(StreamFlag.valueOf(text()));
      }
      return flags;
    }

    <R> R fields(Class<R> kind) throws IOException {
      Class<?>[] types =
          Stream.of(kind.getRecordComponents())
              .map(RecordComponent::getType)
              .toArray(Class<?>[]::new);
      List<Object> values = new ArrayList<>();
      for (Class<?> type : types) {
        values.add(value(type));
      }
      try {
        return kind.getConstructor(types).newInstance(values.toArray());
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
    }

    private Object value(Class<?> type) throws IOException {
      return switch (type.getSimpleName()) {
        case "int" -> (Object) (int) data.readLong();
        case "long" -> (Object) data.readLong();
        case "boolean" -> data.readBoolean();
        case "byte[]" -> bytes();
        case "Rational" -> ratio();
        case "Map" -> sideData();
        case "MediaType" -> MediaType.valueOf(text());
        case "Set" -> flags();
        default -> type.isRecord() ? fields(type) : text();
      };
    }
  }
}
