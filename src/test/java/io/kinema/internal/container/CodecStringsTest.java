package io.kinema.internal.container;

import static org.assertj.core.api.Assertions.assertThat;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_AAC;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_H264;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_HEVC;

import io.kinema.core.MediaType;
import io.kinema.internal.Natives;
import io.kinema.internal.media.Parameters;
import io.kinema.testing.Hex;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CodecStringsTest {
  private static Parameters stream(MediaType type, int codec, String header) {
    Natives.load();
    return Parameters.BLANK.withType(type).withCodec(codec).withExtradata(Hex.bytes(header));
  }

  @Test
  void namesH264AndAac() {
    assertThat(CodecStrings.of(stream(MediaType.VIDEO, AV_CODEC_ID_H264, "0164001fff")))
        .isEqualTo("avc1.64001f");
    assertThat(CodecStrings.of(stream(MediaType.AUDIO, AV_CODEC_ID_AAC, "1210")))
        .isEqualTo("mp4a.40.2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
01 01 60000000 b00000000000 5d                        | hvc1.1.6.L93.B0
01 64 82000000 b02300000000 78                        | hvc1.A4.41.H120.B0.23
000001 4001 0c01ffff 01 6000000300 900000030000 0300 99 | hvc1.1.6.L153.90
01 01 60000000 b00000000000                           | hvc1
``                                                    | hvc1
""")
  void completesHevc(String header, String name) {
    List<Parameters> streams =
        List.of(
            stream(MediaType.VIDEO, AV_CODEC_ID_H264, "01".repeat(20)),
            stream(MediaType.VIDEO, AV_CODEC_ID_HEVC, header));

    assertThat(CodecStrings.complete("CODECS=\"hvc1,mp4a\" codecs=\"hvc1\"", streams))
        .isEqualTo("CODECS=\"" + name + ",mp4a\" codecs=\"hvc1\"");
  }
}
