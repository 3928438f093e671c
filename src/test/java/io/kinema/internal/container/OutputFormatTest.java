package io.kinema.internal.container;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.internal.io.OutputSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutputFormatTest {
  private static OutputSpec url(String url) {
    return OutputSpec.of(OutputSpec.Kind.URL, "it").withUrl(url);
  }

  @ParameterizedTest
  @CsvSource({
    "rtmp://h/a.mp4, flv",
    "rtsp://h/a.mp4, rtsp",
    "tcp://h/a.mkv, matroska",
    "srt://h, mpegts",
    "rtp://h, rtp_mpegts",
    "icecast://h/a, mp3"
  })
  void aUrlImpliesAFormat(String url, String format) {
    assertThat(OutputFormat.of(url(url)).name()).isEqualTo(format);
  }

  @Test
  void explainsAFormatThatItCannotFind() {
    assertThatThrownBy(() -> OutputFormat.of(url("http://h/a")))
        .hasMessageStartingWith("Cannot tell a format from the name it;");
    assertThatThrownBy(() -> OutputFormat.of(url("http://h/a").withFormat("matrosca")))
        .hasMessageEndingWith("no format 'matrosca'; did you mean 'matroska'?");
  }
}
