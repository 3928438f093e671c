package io.kinema.safety;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import io.kinema.Media;
import io.kinema.codec.BitstreamFilter;
import io.kinema.codec.Decoder;
import io.kinema.codec.Encoder;
import io.kinema.codec.SubtitleDecoder;
import io.kinema.codec.SubtitleEncoder;
import io.kinema.core.CancelledException;
import io.kinema.core.MediaException;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.desktop.Player;
import io.kinema.filter.FilterGraph;
import io.kinema.format.Demuxer;
import io.kinema.format.Muxer;
import io.kinema.format.StreamInfo;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.MediaFrame;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.SampleFormat;
import io.kinema.frame.VideoFrame;
import io.kinema.internal.Closing;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Api;
import io.kinema.testing.Clips;
import io.kinema.testing.Compare;
import io.kinema.testing.Geometry;
import io.kinema.testing.Swatch;
import io.kinema.transcode.Running;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Calls the public API in a seeded random order, on whatever earlier calls returned, while another
 * thread closes those objects and interrupts calls that last. Arguments: a seed and a number of
 * calls.
 */
public final class Chaos {
  /** These open windows, devices or processes, or walk folders; each has tests of its own. */
  private static final Pattern LEFT_OUT =
      Pattern.compile(
          "desktop\\.(Windows|VideoView)|WorkerPool|Device|\\.device\\(|Batch|\\.batch\\(|SourceDataLine|\\.loopForever\\(");

  private static final List<Integer> INTS =
      List.of(Integer.MIN_VALUE, -1, 0, 0, 1, 1, 2, 3, 7, 16, 33, 100, 8000, Integer.MAX_VALUE);
  private static final List<String> TEXTS =
      List.of(
          "",
          "\0",
          "a.mp4",
          "a.ts",
          "a.srt",
          "a.png",
          "out.mp4",
          "out.png",
          "out.vtt",
          "out%d.png",
          "mp4",
          "gif",
          "h264",
          "mjpeg",
          "png",
          "aac",
          "pcm_s16le",
          "rawvideo",
          "wrapped_avframe",
          "srt",
          "dvdsub",
          "hflip",
          "anull",
          "overlay",
          "split",
          "scale=0:0",
          "testsrc2=s=16x16:d=0.1",
          "h264_mp4toannexb",
          "null",
          "yuv420p",
          "pal8",
          "monow",
          "nv12",
          "bayer_rggb8",
          "cuda",
          "5.1",
          "64 channels",
          "v",
          "a",
          "0:v",
          "0:a",
          "threads",
          "g",
          "1",
          "-1",
          "video_size",
          "2x2",
          "é");
  private static final List<Class<?>> ALLOWED =
      List.of(
          MediaException.class,
          IllegalArgumentException.class,
          IllegalStateException.class,
          IndexOutOfBoundsException.class,
          NoSuchElementException.class);

  private final Random random;
  private final List<Object> pool = new CopyOnWriteArrayList<>();
  private final Map<Class<?>, Deque<Object>> byType = new LinkedHashMap<>();
  private final Set<String> surprises = new TreeSet<>();
  private volatile long callBegan;

  private Chaos(long seed) {
    random = new Random(seed);
  }

  /** The files that calls are made on. Random calls overwrite them now and then. */
  private static final Map<Path, byte[]> SEEDS = new HashMap<>();

  public static void main(String[] args) throws IOException {
    Clips.make(
        Path.of("a.mp4"), "-f lavfi -i testsrc2=s=32x32:d=0.2 -f lavfi -i sine=r=8000:d=0.2");
    Clips.make(Path.of("a.ts"), "-i a.mp4 -ar 16000");
    Clips.make(Path.of("a.png"), "-i a.mp4 -frames:v 1 -pix_fmt rgba");
    Files.writeString(Path.of("a.srt"), "1\n00:00:00,000 --> 00:00:00,100\nHello\n");
    for (String name : List.of("a.mp4", "a.ts", "a.png", "a.srt")) {
      SEEDS.put(Path.of(name), Files.readAllBytes(Path.of(name)));
    }
    System.setIn(InputStream.nullInputStream());
    new Chaos(Long.parseLong(args[0])).run(Integer.parseInt(args[1]));
    System.exit(0);
  }

  private void run(int calls) {
    List<Executable> all =
        Api.types().stream()
            .flatMap(
                type ->
                    Stream.<Executable>concat(
                        Arrays.stream(type.getDeclaredMethods()),
                        Arrays.stream(type.getConstructors())))
            .filter(
                member ->
                    Modifier.isPublic(member.getModifiers())
                        && !member.isSynthetic()
                        && !LEFT_OUT.matcher(member.toString()).find())
            .sorted(Comparator.comparing(Executable::toString))
            .toList();
    Thread caller = Thread.currentThread();
    Thread racer = new Thread(() -> race(caller));
    racer.setDaemon(true);
    racer.start();
    Set<Executable> reached = new HashSet<>();
    int returned = 0;
    for (int made = 0; made < calls; ) {
      if (made % 400 == 0) {
        sow();
      }
      Executable member = all.get(random.nextInt(all.size()));
      boolean needsTarget = member instanceof Method && !Modifier.isStatic(member.getModifiers());
      Object target = needsTarget ? value(member.getDeclaringClass()) : null;
      Object[] arguments =
          Arrays.stream(member.getGenericParameterTypes()).map(this::value).toArray();
      if ((!needsTarget || target != null) && !Arrays.asList(arguments).contains(null)) {
        made++;
        reached.add(member);
        returned += call(member, target, arguments) ? 1 : 0;
      }
    }
    System.out.println(
        calls
            + " calls, "
            + returned
            + " returned, "
            + 100 * reached.size() / all.size()
            + "% of "
            + all.size()
            + " members reached");
    surprises.forEach(surprise -> System.out.println("SURPRISE " + surprise));
  }

  /**
   * Keeps open objects of the deeper layers about, which random calls alone would rarely get to.
   */
  private void sow() {
    callBegan = 0;
    Thread.interrupted();
    try {
      for (Map.Entry<Path, byte[]> seed : SEEDS.entrySet()) {
        Files.write(seed.getKey(), seed.getValue());
      }
      Demuxer demuxer = Demuxer.open(Input.of(random.nextBoolean() ? "a.mp4" : "a.ts"));
      Demuxer cues = Demuxer.open(Input.of("a.srt"));
      SubtitleDecoder words = SubtitleDecoder.open(cues.info().streams().get(0).parameters());
      VideoFrame picture = VideoFrame.of(Compare.quadrants(32, 32)).convert(PixelFormat.YUV420P);
      AudioFrame sound = AudioFrame.of(new float[800], 8000, ChannelLayout.MONO);
      List<StreamInfo> streams = demuxer.info().streams();
      Stream.of(
              demuxer,
              cues,
              words,
              demuxer.read(),
              demuxer.read(),
              cues.read(),
              picture,
              sound,
              anyPicture(),
              anyPicture(),
              anySound(),
              streams,
              Input.of("a.mp4"),
              Output.memory("mp4"),
              Media.video("a.mp4"),
              Media.audio("a.ts"),
              Media.subtitles("a.srt"),
              Decoder.video(streams.get(0).parameters()).open(),
              Decoder.audio(streams.get(1).parameters()).open(),
              Encoder.named("mpeg4").frameRate(Rational.of(25)).open(picture),
              Encoder.named("pcm_f32le").open(sound),
              SubtitleEncoder.open("srt", words.header(), Optional.empty(), Map.of()),
              FilterGraph.of("overlay"),
              FilterGraph.of("volume=2"),
              BitstreamFilter.open("null", streams.get(0).parameters()),
              Muxer.to(Output.memory("nut")).stream(streams.get(0)).stream(streams.get(1)).open(),
              Media.writer(Output.memory("avi")).video(5).audio(8000, ChannelLayout.MONO).open())
          .forEach(this::keep);
    } catch (CancelledException lateInterrupt) {
      // The next round sows again.
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private VideoFrame anyPicture() {
    try (VideoFrame plain = any(Swatch.all().toList()).frame();
        VideoFrame turned = plain.withOrientation(any(List.of(Orientation.values())))) {
      return any(List.of(Geometry.values())).of(turned);
    }
  }

  private AudioFrame anySound() {
    ChannelLayout layout = ChannelLayout.ofChannels(1 + random.nextInt(16));
    return AudioFrame.silence(
        new AudioSpec(8000, layout, any(List.of(SampleFormat.values()))),
        any(List.of(1, 2, 33, 1025)));
  }

  private boolean call(Executable member, Object target, Object[] arguments) {
    callBegan = System.nanoTime();
    try {
      keep(
          member instanceof Method method
              ? method.invoke(target, arguments)
              : ((Constructor<?>) member).newInstance(arguments));
      return true;
    } catch (InvocationTargetException | RuntimeException e) {
      Throwable thrown = e instanceof InvocationTargetException ? e.getCause() : e;
      if (ALLOWED.stream().noneMatch(type -> type.isInstance(thrown))
          && !(thrown instanceof OutOfMemoryError)) {
        surprises.add(
            member
                + ": "
                + thrown
                + " at "
                + Arrays.stream(thrown.getStackTrace())
                    .filter(at -> at.getClassName().contains("kinema"))
                    .findFirst());
      }
      return false;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(member.toString(), e);
    } finally {
      callBegan = 0;
      Thread.interrupted();
    }
  }

  private void keep(Object result) {
    if (result instanceof Optional<?> maybe) {
      maybe.ifPresent(this::keep);
    } else if (result instanceof Collection<?> items) {
      items.stream().limit(3).forEach(this::keep);
    } else if (result instanceof Stream<?> items) {
      items.limit(2).forEach(this::keep);
    } else if (result instanceof Iterator<?> items) {
      keep(items.hasNext() ? items.next() : null);
    } else if (result != null
        && result.getClass().getName().startsWith("io.kinema")
        && !result.getClass().isSynthetic()) {
      Deque<Object> alike = byType.computeIfAbsent(result.getClass(), type -> new ArrayDeque<>());
      alike.add(result);
      if (result instanceof AutoCloseable) {
        pool.add(result);
      }
      Object old = alike.size() > 6 ? alike.remove() : null;
      pool.remove(old);
      // Frames and the like are left to the cleaner; what has threads of its own is not.
      if (old instanceof Running || old instanceof Player) {
        Closing.all((AutoCloseable) old);
      }
    }
  }

  private void race(Thread caller) {
    for (Random own = new Random(1); ; LockSupport.parkNanos(3_000_000)) {
      long began = callBegan;
      if (began != 0 && System.nanoTime() - began > 60_000_000) {
        caller.interrupt();
      }
      Object[] open = pool.toArray();
      try {
        if (open.length > 0 && own.nextInt(4) == 0) {
          ((AutoCloseable) open[own.nextInt(open.length)]).close();
        }
      } catch (Exception e) {
        System.out.println("SURPRISE close: " + e);
      }
    }
  }

  private <T> T any(List<T> values) {
    return values.isEmpty() ? null : values.get(random.nextInt(values.size()));
  }

  private Object value(Type wanted) {
    Type[] parameters =
        wanted instanceof ParameterizedType generic
            ? generic.getActualTypeArguments()
            : new Type[0];
    Class<?> type =
        wanted instanceof ParameterizedType generic
            ? (Class<?>) generic.getRawType()
            : wanted instanceof Class<?> plain ? plain : MediaFrame.class;
    if (type.isEnum()) {
      return any(List.of(type.getEnumConstants()));
    }
    if (type.isArray()) {
      Object array =
          java.lang.reflect.Array.newInstance(
              type.getComponentType(),
              type.getComponentType().isPrimitive() && type != int[].class
                  ? any(List.of(0, 1, 4, 256, 768))
                  : random.nextInt(3));
      for (int i = 0;
          (type == int[].class || !type.getComponentType().isPrimitive())
              && i < java.lang.reflect.Array.getLength(array);
          i++) {
        Object item = value(type.getComponentType());
        if (item == null) {
          return null;
        }
        java.lang.reflect.Array.set(array, i, item);
      }
      return array;
    }
    Supplier<List<Object>> few =
        () ->
            Stream.generate(() -> value(parameters[0]))
                .limit(random.nextInt(3))
                .filter(Objects::nonNull)
                .toList();
    return switch (type.getSimpleName()) {
      case "int", "Integer" -> any(INTS);
      case "long" ->
          random.nextInt(6) == 0 ? any(List.of(Long.MIN_VALUE, Long.MAX_VALUE)) : (long) any(INTS);
      case "double" -> any(List.of(Double.NaN, -1.0, 0.0, 0.5, 1.0, 1e300));
      case "boolean" -> random.nextBoolean();
      case "String" -> any(TEXTS);
      case "Object" -> any(pool);
      case "Path" -> Path.of(any(TEXTS.subList(2, 10)));
      case "URI" -> URI.create(any(List.of("data:,", "nothing:at-all", "relative")));
      case "Duration" ->
          any(
              List.of(
                  ofMillis(-40),
                  Duration.ZERO,
                  Duration.ofNanos(1),
                  ofMillis(40),
                  ofMillis(100),
                  ofSeconds(1),
                  ofSeconds(Long.MAX_VALUE / 4)));
      case "Size" -> Size.of(Math.max(1, any(INTS)), Math.max(1, any(INTS) % 8000));
      case "Charset" -> any(List.of(UTF_8, StandardCharsets.UTF_16));
      case "ByteBuffer" -> ByteBuffer.allocateDirect(random.nextInt(99));
      case "InputStream" -> new ByteArrayInputStream(new byte[random.nextInt(99)]);
      case "OutputStream" -> OutputStream.nullOutputStream();
      case "BufferedImage" ->
          new BufferedImage(1 + random.nextInt(40), 1 + random.nextInt(40), 1 + random.nextInt(13));
      case "Throwable" -> new Error();
      case "List" -> few.get();
      case "Set" -> new HashSet<>(few.get());
      case "Optional" -> few.get().stream().findFirst();
      case "OptionalInt" -> OptionalInt.of(any(INTS));
      case "OptionalLong" -> OptionalLong.of(any(INTS));
      case "OptionalDouble" -> OptionalDouble.empty();
      case "Map" ->
          parameters[1] == String.class && random.nextBoolean()
              ? Map.of(any(TEXTS), any(TEXTS))
              : Map.of();
      case "Runnable" -> (Runnable) () -> {};
      case "Consumer" -> (Consumer<Object>) item -> {};
      case "BiConsumer" -> (BiConsumer<Object, Object>) (one, other) -> {};
      case "UnaryOperator" -> UnaryOperator.identity();
      default ->
          any(
              byType.entrySet().stream()
                  .filter(entry -> type.isAssignableFrom(entry.getKey()))
                  .flatMap(entry -> entry.getValue().stream())
                  .toList());
    };
  }
}
