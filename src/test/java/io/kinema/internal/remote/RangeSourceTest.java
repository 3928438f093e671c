package io.kinema.internal.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.bytedeco.ffmpeg.global.avformat.AVIO_FLAG_READ;
import static org.bytedeco.ffmpeg.global.avformat.avio_open2;

import io.kinema.internal.Errors;
import io.kinema.internal.Natives;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Watchdog;
import io.kinema.io.Input;
import io.kinema.io.access.IoAccess;
import io.kinema.testing.MoodyServer;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.junit.jupiter.api.Test;

class RangeSourceTest {
  private static final int BLOCK = RangeRequests.BLOCK;

  /** The oldest block that is kept is read just when reading ahead needs room. */
  @Test
  void readingAheadNeverEvictsTheBlockInUse() throws IOException {
    byte[] file = new byte[460 * BLOCK];
    new Random(1).nextBytes(file);
    file[0] = 0;
    try (MoodyServer server = new MoodyServer(file, Set.of(), 1)) {
      InputSpec input = IoAccess.spec(Input.of(server.uri("a"))).withSkims(true);
      Natives.load();
      AVIOContext io = new AVIOContext(null);
      assertThat(avio_open2(io, input.url(), AVIO_FLAG_READ, null, null)).isZero();
      try (Watchdog watchdog = new Watchdog(input);
          RangeSource source =
              (RangeSource)
                  RemoteFile.inPlaceOf(
                      new ProtocolSource(io),
                      (options, result) -> Errors.IO,
                      input.url(),
                      input,
                      watchdog)) {
        IntStream order =
            IntStream.concat(
                IntStream.of(15),
                IntStream.concat(IntStream.range(50, 418), IntStream.range(0, 15)));
        order.forEach(block -> source.expect((long) block * BLOCK, 1));
        for (int block = 0; block < 40; block++) {
          assertThat(source.readFully((long) block * BLOCK, 8))
              .isEqualTo(Arrays.copyOfRange(file, block * BLOCK, block * BLOCK + 8));
        }
      }
    }
  }
}
