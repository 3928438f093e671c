package io.kinema.safety;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import io.kinema.Media;
import io.kinema.core.ImageFormat;
import io.kinema.core.TimeRange;
import io.kinema.desktop.Player;
import io.kinema.format.Demuxer;
import io.kinema.format.Device;
import io.kinema.frame.Packet;
import io.kinema.internal.io.Staging;
import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.testing.Clips;
import io.kinema.testing.Fork;
import io.kinema.testing.Nginx;
import io.kinema.testing.Peer;
import io.kinema.testing.Pulse;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Edit;
import io.kinema.transcode.Source;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** The long runs whose figures are in the docs. Linux only. */
public final class Soak {
  private Soak() {}

  public static void main(String[] args) throws Exception {
    Path dir = Files.createTempDirectory("soak");
    try {
      Path clip =
          Clips.make(
              dir.resolve("a.mp4"),
              "-f lavfi -i testsrc2=s=1280x720:r=30:d=2 -f lavfi -i sine=d=2 -g 30 -b:v 2M");
      switch (args[0]) {
        case "thumbnails" -> thumbnails(clip);
        case "edits" -> edits(dir);
        case "edit-once" -> editOnce(Path.of(args[1]), Integer.parseInt(args[2]));
        case "loops" -> loops(clip, dir);
        case "service" -> service(clip);
        case "player" -> player(dir);
        case "play-and-listen" -> playAndListen(dir);
        default ->
            throw new IllegalArgumentException("Name thumbnails, loops, edits, service or player");
      }
    } finally {
      Staging.deleteTree(dir);
    }
  }

  private static long status(String field) {
    return Long.parseLong(
            Peer.read(Path.of("/proc/self/status"))
                .replaceFirst("(?s).*" + field + ":\\s*(\\d+).*", "$1"))
        / 1024;
  }

  static long peakResidentMegabytes() {
    return status("VmHWM");
  }

  private static void inThreads(int threads, int jobs, IntConsumer job) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      for (Future<?> done :
          IntStream.range(0, jobs).mapToObj(i -> pool.submit(() -> job.accept(i))).toList()) {
        done.get();
      }
    } finally {
      pool.shutdownNow();
    }
  }

  private static void thumbnails(Path clip) throws Exception {
    inThreads(
        20,
        10_000,
        i -> {
          Media.thumbnail(clip).at(ofMillis(i % 7 * 170L)).fit(320, 320).asBytes(ImageFormat.JPEG);
          if (i % 1000 == 999) {
            System.out.println(i + 1 + " thumbnails: " + status("VmRSS") + " MB resident");
          }
        });
  }

  /** Each job has a JVM of its own, whose peak is its. */
  private static void edits(Path dir) {
    for (int[] job : new int[][] {{60, 5}, {600, 5}, {600, 500}}) {
      Path film = dir.resolve(job[0] + ".mp4");
      if (!Files.exists(film)) {
        Clips.make(
            film,
            "-f lavfi -i testsrc2=s=640x360:r=30:d={} -f lavfi -i sine=d={} -g 30 -b:v 1M",
            job[0],
            job[0]);
      }
      System.out.print(
          job[0]
              + " s, "
              + job[1]
              + " ranges: "
              + Fork.main(Soak.class, List.of("-Xmx64m"), "edit-once", film, job[1])
                  .succeeded()
                  .text());
    }
  }

  private static void editOnce(Path film, int ranges) {
    double step = Clips.seconds(film) / ranges;
    Media.convert(film)
        .edit(
            Edit.keep(
                IntStream.range(0, ranges)
                    .mapToObj(i -> TimeRange.ofSeconds(i * step, (i + 0.6) * step))
                    .toList()),
            Edit.speed(1.5),
            Edit.text("Kinema"),
            Edit.fadeOut(ofSeconds(2)),
            Edit.loudness(-16))
        .overwrite()
        .to(film.resolveSibling("out.mp4"));
    System.out.println(peakResidentMegabytes() + " MB resident at most");
  }

  private static void loops(Path clip, Path dir) throws IOException {
    Map<Long, Long> resident = new TreeMap<>();
    try (Nginx nginx = new Nginx(dir)) {
      System.out.println(
          Conversion.of(Source.of(Input.of(clip)).loop(1000))
              .onProgress(
                  progress ->
                      resident.put(
                          (progress.position().toSeconds() + 199) / 200 * 100, status("VmRSS")))
              .to(Output.of(URI.create("rtmp://127.0.0.1:" + nginx.rtmp + "/live/soak"))));
    }
    resident.forEach(
        (loops, megabytes) ->
            System.out.println("by " + loops + " loops: " + megabytes + " MB resident"));
  }

  private static void player(Path dir) throws IOException {
    Files.writeString(dir.resolve(".asoundrc"), "pcm.!default pulse\nctl.!default pulse\n");
    try (Pulse pulse = Pulse.start(dir)) {
      System.out.print(
          Fork.run(Fork.java(Soak.class, List.of(), "play-and-listen"), pulse.environment())
              .succeeded()
              .text());
    }
  }

  /**
   * PulseAudio stamps what its sink plays with the wall clock, which the flashes are noted by too.
   */
  private static void playAndListen(Path dir) {
    List<Long> flashes = new CopyOnWriteArrayList<>();
    List<Long> beeps = new ArrayList<>();
    AtomicBoolean bright = new AtomicBoolean();
    Path clip = Clips.flashAndBeep(dir.resolve("flashes.mp4"), 12, "");
    try (Demuxer monitor =
            Demuxer.open(
                Device.microphones().get(0).input().option("fragment_size", "1920").lowLatency());
        Player player = Player.open(Input.of(clip))) {
      player
          .onFrame(
              frame -> {
                if (!bright.getAndSet(Clips.isBright(frame)) && bright.get()) {
                  flashes.add(System.currentTimeMillis());
                }
              })
          .play();
      for (long lastLoud = 0; player.isPlaying(); ) {
        try (Packet packet = monitor.read().orElseThrow()) {
          ShortBuffer samples =
              ByteBuffer.wrap(packet.data()).order(ByteOrder.nativeOrder()).asShortBuffer();
          for (int i = 0; i < samples.limit(); i += 2) {
            long millis = packet.pts().orElseThrow() / 1000 + i / 96;
            if (Math.abs(samples.get(i)) > 4000 && millis - lastLoud > 300) {
              beeps.add(millis);
            }
            lastLoud = Math.abs(samples.get(i)) > 4000 ? millis : lastLoud;
          }
        }
      }
    }
    System.out.println(
        "flash minus beep, in ms: "
            + IntStream.range(0, Math.min(flashes.size(), beeps.size()))
                .mapToObj(i -> flashes.get(i) - beeps.get(i))
                .toList());
  }

  private static void service(Path clip) throws Exception {
    byte[] good = Files.readAllBytes(clip);
    int port = Peer.freePort();
    HttpClient client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    Map<Integer, Integer> statuses = new ConcurrentSkipListMap<>();
    long[] millis = new long[2000];
    try (Peer service =
        new Peer(Fork.java(Class.forName("ThumbnailService"), List.of(), port), Map.of())) {
      Peer.await("the service", () -> service.output().contains("Listening"));
      long began = System.nanoTime();
      inThreads(
          8,
          millis.length,
          i -> {
            byte[] upload = i % 5 == 0 ? Damaged.damage(good, new Random(7919L * i)) : good;
            long sent = System.nanoTime();
            statuses.merge(
                client
                    .sendAsync(
                        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port))
                            .POST(HttpRequest.BodyPublishers.ofByteArray(upload))
                            .build(),
                        HttpResponse.BodyHandlers.ofByteArray())
                    .join()
                    .statusCode(),
                1,
                Integer::sum);
            millis[i] = (System.nanoTime() - sent) / 1_000_000;
          });
      Arrays.sort(millis);
      System.out.printf(
          "%d uploads of %d kB from 8 clients: %.0f a second, median %d ms, 99%% within %d ms, statuses %s%n",
          millis.length,
          good.length / 1000,
          millis.length * 1e9 / (System.nanoTime() - began),
          millis[millis.length / 2],
          millis[millis.length * 99 / 100],
          statuses);
    }
  }
}
