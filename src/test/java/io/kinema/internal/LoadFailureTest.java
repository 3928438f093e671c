package io.kinema.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoadFailureTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
"""
libpulse.so.0: cannot open shared object file | Install the system package libpulse0 (
libva.so.2: cannot open shared object file    | Install the system packages libva2 libva-drm2 libdrm2
libz.so.1: cannot open shared object file     | Install the system package that has that library.
version GLIBC_2.35 not found                  | They need glibc 2.35 or later.
no jniavutil in java.library.path             | Put the jar org.bytedeco:ffmpeg with the classifier
failed to map segment                         | They are unpacked into a folder that must be writable
""")
  void givesTheRemedyForTheRootCause(String reason, String remedy) {
    assertThat(LoadFailure.explain(new LinkageError("outer", new UnsatisfiedLinkError(reason))))
        .startsWith("Cannot load FFmpeg's native libraries: " + reason + ". " + remedy);
  }
}
