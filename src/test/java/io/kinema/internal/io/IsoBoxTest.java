package io.kinema.internal.io;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.testing.Hex;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IsoBoxTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
00000008 66726565 00000009 6d646174 ff       | 17 | free 0 8 8, mdat 8 16 17
00000001 6d646174 0000000000000011 ff        | 17 | mdat 0 16 17
00000008 66726565 00000000 6d646174 ffff     | 18 | free 0 8 8, mdat 8 16 18
00000008 66726565 00000008 66726565          | 15 | free 0 8 8
00000008 66726565 000000                     | 99 | free 0 8 8
00000009 6d646174                            |  8 | mdat 0 8 9 broken
00000007 66726565 00000008 66726565          | 16 | free 0 8 7 broken
00000001 6d646174 000000000000000f           | 16 | mdat 0 16 15 broken
00000001 6d646174 0000000000000010           | 15 | mdat 0 8 1 broken
00000001 6d646174 ffffffffffffffff           | 16 | mdat 0 16 -1 broken
80000000 6d646174                            |  8 | mdat 0 8 2147483648 broken
""")
  void walks(String bytes, long limit, String expected) throws IOException {
    ByteSource file = Sources.of(ByteBuffer.wrap(Hex.bytes(bytes)));
    List<String> seen = new ArrayList<>();
    for (IsoBox box = IsoBox.at(file, 0, limit); box != null; box = box.next(file)) {
      seen.add(
          "%s %s %s %s%s"
              .formatted(
                  box.type(), box.start(), box.body(), box.end(), box.isWhole() ? "" : " broken"));
    }

    assertThat(String.join(", ", seen)).isEqualTo(expected);
  }
}
