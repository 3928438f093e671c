package io.kinema.worker;

import io.kinema.codec.CodecParameters;
import io.kinema.codec.access.CodecAccess;
import io.kinema.core.Limits;
import java.io.NotSerializableException;
import java.io.Serial;
import java.io.Serializable;
import java.lang.reflect.RecordComponent;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;

/**
 * Travels in place of a value that is not {@link Serializable}, and becomes that value again when
 * it is read.
 */
record StandIn(int form, Object parts) implements Serializable {
  /** How values of one type are taken apart and put together again. */
  private record Form<T, P>(Class<T> type, Function<T, P> split, Function<P, Object> join) {
    Object partsOf(Object value) {
      return split.apply(type.cast(value));
    }

    @SuppressWarnings("unchecked") // The parts are what split() made.
    Object valueOf(Object parts) {
      return join.apply((P) parts);
    }
  }

  private static final List<Form<?, ?>> FORMS =
      List.of(
          new Form<>(Path.class, path -> path.toAbsolutePath().toString(), Path::of),
          new Form<>(Charset.class, Charset::name, Charset::forName),
          new Form<>(ByteBuffer.class, StandIn::remaining, ByteBuffer::wrap),
          new Form<>(
              Optional.class,
              maybe -> ((Optional<?>) maybe).stream().toList(),
              one -> one.stream().findAny()),
          new Form<>(
              OptionalInt.class,
              maybe -> maybe.stream().toArray(),
              one -> Arrays.stream(one).findAny()),
          new Form<>(
              OptionalLong.class,
              maybe -> maybe.stream().toArray(),
              one -> Arrays.stream(one).findAny()),
          new Form<>(
              OptionalDouble.class,
              maybe -> maybe.stream().toArray(),
              one -> Arrays.stream(one).findAny()),
          new Form<>(CodecParameters.class, CodecAccess::decoding, CodecAccess::wrap),
          new Form<>(Limits.class, LimitValues::new, LimitValues::limits),
          new Form<>(Record.class, Components::of, Components::record));

  static StandIn of(Object value) throws NotSerializableException {
    for (int form = 0; form < FORMS.size(); form++) {
      if (FORMS.get(form).type().isInstance(value)) {
        return new StandIn(form, FORMS.get(form).partsOf(value));
      }
    }
    throw new NotSerializableException(value.getClass().getName());
  }

  @Serial
  private Object readResolve() {
    return FORMS.get(form).valueOf(parts);
  }

  private static byte[] remaining(ByteBuffer buffer) {
    return ByteBuffer.allocate(buffer.remaining()).put(buffer.duplicate()).array();
  }

  private record LimitValues(
      long pixels,
      int streams,
      long spool,
      long filter,
      long index,
      Optional<Duration> wallTime,
      Set<String> formats,
      Set<String> codecs)
      implements Serializable {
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

  /** An exported record, which its public constructor checks anew. */
  private record Components(Class<? extends Record> type, List<Object> values)
      implements Serializable {
    static Components of(Record value) {
      List<Object> values = new ArrayList<>();
      try {
        for (RecordComponent component : value.getClass().getRecordComponents()) {
          values.add(component.getAccessor().invoke(value));
        }
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
      return new Components(value.getClass(), values);
    }

    Record record() {
      Class<?>[] types =
          Arrays.stream(type.getRecordComponents())
              .map(RecordComponent::getType)
              .toArray(Class<?>[]::new);
      try {
        return type.getConstructor(types).newInstance(values.toArray());
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
    }
  }
}
