package io.kinema.internal.codec;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.testing.Hex;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormatWatchTest {
  /** Each row has the first bytes of two packets. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
mp3  | fffb9000         | fffbe040         | false
mp3  | fffb9000         | fffb9400         | true
mp3  | fffb9000         | fffb90c0         | true
mp3  | fffb9000         | 00000000         | false
aac  | fff15080         | fff15081         | false
aac  | fff15080         | fff14c80         | true
aac  | fff15080         | fff15040         | true
ac3  | 0b7700001440 40  | 0b7700001c40 40  | false
ac3  | 0b7700001440 40  | 0b7700005440 40  | true
ac3  | 0b7700001440 40  | 0b7700001440 e0  | true
eac3 | 0b7700003480     | 0b7700003f80     | true
vp9  | 82498342 0001f001f0 000000 | 82498342 0001f001f0 ffffff | false
vp9  | 82498342 0001f001f0 000000 | 82498342 0003f001f0 000000 | true
""")
  void noticesAnotherFormat(String codec, String first, String second, boolean differs) {
    Parameters stream = Parameters.BLANK.withCodec(requireNonNull(Codecs.decoder(codec)).id());
    try (FormatWatch watch = new FormatWatch(DecoderSpec.of(stream));
        NativePacket earlier = NativePacket.of(Hex.bytes(first));
        NativePacket later = NativePacket.of(Hex.bytes(second))) {
      earlier.setKey(true);
      later.setKey(true);

      assertThat(watch.differs(earlier)).isFalse();
      assertThat(watch.differs(later)).isEqualTo(differs);
    }
  }
}
