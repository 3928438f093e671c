package io.kinema.transcode.splice;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.Rational;
import io.kinema.internal.Errors;
import io.kinema.internal.Memory;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import io.kinema.internal.container.Damage;
import io.kinema.internal.io.ByteSink;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Sources;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.job.Serializer;
import io.kinema.transcode.plan.PacketMonitor;
import io.kinema.transcode.timing.Span;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.StreamCorruptedException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;

/**
 * The packets of one encoded piece, on their way to the JVM that assembles them. It is no format to
 * keep: only the same version of Kinema reads it. It is a row of {@link Serializer}'s values: a
 * {@link Start}, the stream's parameters, each packet, and an {@link End}.
 */
public final class PieceFile {
  private record Start(Span span) {}

  private record End(Map<Loss.Reason, String> unfit, List<Loss> damage) {}

  private record StoredPacket(
      long pts,
      long dts,
      long duration,
      Rational timeBase,
      boolean key,
      ByteBuffer data,
      Map<Integer, byte[]> sideData) {
    StoredPacket {
      Times.requirePositive(timeBase, "A time base");
    }

    NativePacket toPacket() {
      NativePacket packet = NativePacket.of(Memory.bytes(data));
      packet.setTiming(pts, dts, duration, timeBase);
      packet.setKey(key);
      sideData.forEach(packet::addSideData);
      return packet;
    }
  }

  private PieceFile() {}

  /** Writes what an encoder makes, and then what the piece has lost. */
  static final class Writer implements PacketMonitor {
    private final ByteSink sink;
    private final String name;
    private long position;

    Writer(ByteSink sink, String name, Span span) {
      this.sink = sink;
      this.name = name;
      put(new Start(span));
    }

    @Override
    public void open(Parameters stream) {
      put(stream);
    }

    @Override
    public void accept(NativePacket packet) {
      put(
          new StoredPacket(
              packet.pts(),
              packet.dts(),
              packet.duration(),
              packet.timeBase(),
              packet.isKey(),
              ByteBuffer.wrap(packet.data()),
              packet.sideData()));
    }

    void finish(Map<Loss.Reason, String> unfit, List<Loss> damage) {
      put(new End(unfit, damage));
    }

    private void put(Record value) {
      try {
        byte[] bytes = Serializer.toBytes(value);
        sink.write(position, ByteBuffer.wrap(bytes));
        position += bytes.length;
      } catch (IOException e) {
        throw Errors.of(e, "write " + name);
      }
    }
  }

  /** Returns the frames that a file is for. */
  public static Span span(InputSpec file) {
    return read(file, in -> Serializer.read(in, Start.class).span);
  }

  /** Hands on a file's header and packets, and then its losses. */
  static void read(
      InputSpec file, PacketMonitor taker, Map<Loss.Reason, String> unfit, Damage damage) {
    End end = read(file, in -> readPackets(in, taker));
    unfit.putAll(end.unfit);
    end.damage.forEach(damage::note);
  }

  private static End readPackets(DataInputStream in, PacketMonitor taker) throws IOException {
    Serializer.read(in, Start.class);
    taker.open(Serializer.read(in, Parameters.class));
    Record next = Serializer.read(in, Record.class);
    while (next instanceof StoredPacket stored) {
      try (NativePacket packet = stored.toPacket()) {
        taker.accept(packet);
      }
      next = Serializer.read(in, Record.class);
    }
    return (End) next;
  }

  private interface Reading<R> {
    R from(DataInputStream in) throws IOException;
  }

  private static <R> R read(InputSpec file, Reading<R> reading) {
    Settings.require(
        file.isReadInJava(), "A piece comes from a file, a stream or memory, not %s", file.name());
    return Sources.read(
        file,
        bytes -> {
          try {
            return reading.from(
                new DataInputStream(new BufferedInputStream(bytes.asStream(), 1 << 17)));
          } catch (EOFException
              | StreamCorruptedException
              | IllegalArgumentException
              | ClassCastException e) {
            throw new InvalidMediaException(
                "Cannot assemble %s: it is not a whole piece from this version of Kinema"
                    .formatted(file.name()),
                e);
          }
        });
  }
}
