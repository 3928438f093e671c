package io.kinema.codec;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Rational;
import io.kinema.filter.FilterGraph;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.MediaFrame;
import io.kinema.frame.Packet;
import io.kinema.frame.PixelFormat;
import io.kinema.frame.VideoFrame;
import io.kinema.testing.Compare;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every common software codec, through the facades alone. */
class RoundTripTest {
  private static <F extends MediaFrame> List<F> roundTrip(
      Encoder<F> encoder, List<F> frames, Function<CodecParameters, Decoder.Builder<F>> decoders) {
    List<Packet> packets = new ArrayList<>();
    List<F> decoded = new ArrayList<>();
    try (encoder) {
      frames.forEach(frame -> packets.addAll(encoder.encode(frame)));
      packets.addAll(encoder.finish());
      try (Decoder<F> decoder = decoders.apply(encoder.parameters()).open()) {
        packets.forEach(packet -> decoded.addAll(decoder.decode(packet)));
        decoded.addAll(decoder.finish());
      }
    }
    packets.forEach(Packet::close);
    return decoded;
  }

  /** The floor is the luma PSNR in decibels; 0 asks for every bit. */
  @ParameterizedTest
  @CsvSource({
    "h264,yuv420p,cif,35",
    "vp8,yuv420p,cif,35",
    "vp9,yuv420p,cif,35",
    "libaom-av1,yuv420p,qcif,35",
    "mpeg1video,yuv420p,cif,35",
    "mpeg2video,yuv420p,cif,35",
    "mpeg4,yuv420p,cif,35",
    "h263,yuv420p,cif,35",
    "mjpeg,yuvj420p,cif,35",
    "prores,yuv422p10le,cif,45",
    "dvvideo,yuv420p,pal,40",
    "ffv1,yuv420p,cif,0",
    "huffyuv,yuv422p,cif,0",
    "png,rgb24,cif,0",
    "gif,rgb8,cif,45"
  })
  void video(String codec, String format, String size, int floor) {
    List<VideoFrame> frames = new ArrayList<>();
    try (FilterGraph source =
        FilterGraph.of("testsrc2=s=" + size + ":r=25:d=0.24,format=" + format)) {
      Stream.generate(source::receiveVideo)
          .takeWhile(Optional::isPresent)
          .forEach(next -> frames.add(next.orElseThrow()));
    }
    Encoder.Builder builder = Encoder.named(codec).frameRate(Rational.of(25)).bitRate(8_000_000);
    List<VideoFrame> decoded =
        roundTrip(
            (codec.contains("aom") ? builder.option("cpu-used", "8") : builder).open(frames.get(0)),
            frames,
            Decoder::video);
    assertThat(decoded).hasSize(6);
    for (int i = 0; i < 6; i++) {
      assertThat(decoded.get(i).time()).isEqualTo(ofMillis(40L * i));
      if (floor == 0) {
        assertThat(Compare.fingerprint(decoded.get(i)))
            .isEqualTo(Compare.fingerprint(frames.get(i)));
      } else {
        assertThat(
                Compare.psnr(
                    decoded.get(i).convert(PixelFormat.GRAY).plane(0),
                    frames.get(i).convert(PixelFormat.GRAY).plane(0)))
            .isGreaterThan(floor);
      }
    }
  }

  /** The floor is the SNR in decibels; 0 asks for every bit. */
  @ParameterizedTest
  @CsvSource({
    "aac,48000,128000,25",
    "mp2,48000,192000,25",
    "mp3,44100,128000,22",
    "ac3,48000,192000,25",
    "opus,48000,96000,20",
    "amr_nb,8000,12200,6",
    "flac,44100,0,0",
    "alac,44100,0,0",
    "pcm_s16le,44100,0,0"
  })
  void audio(String codec, int rate, int bitRate, int floor) {
    short[] tone = new short[rate];
    for (int i = 0; i < rate; i++) {
      tone[i] = (short) (9000 * Math.sin(2 * Math.PI * (200 + 200.0 * i / rate) * i / rate));
    }
    AudioFrame whole = AudioFrame.of(tone, rate, ChannelLayout.MONO);
    AudioFrame fitted = whole.convert(Codec.encoder(codec).sampleFormats().get(0));
    List<AudioFrame> decoded =
        roundTrip(
            Encoder.named(codec).bitRate(bitRate).globalHeader(true).open(fitted),
            List.of(fitted),
            Decoder::audio);
    FloatBuffer all = FloatBuffer.allocate(2 * rate);
    decoded.forEach(frame -> all.put(frame.toFloats()));
    float[] wanted = whole.toFloats();
    if (floor == 0) {
      assertThat(Arrays.copyOf(all.array(), all.position())).isEqualTo(wanted);
    } else {
      assertThat(
              IntStream.range(0, 1200)
                  .mapToDouble(delay -> Compare.snr(wanted, all.array(), delay, rate / 4, rate / 2))
                  .max()
                  .orElseThrow())
          .isGreaterThan(floor);
    }
  }
}
