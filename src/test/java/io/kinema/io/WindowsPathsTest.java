package io.kinema.io;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import io.kinema.Media;
import io.kinema.internal.io.Staging;
import io.kinema.testing.Clips;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class WindowsPathsTest {
  @Test
  void ffmpegGetsForwardSlashes() throws IOException {
    try (FileSystem windows = Jimfs.newFileSystem(Configuration.windows())) {
      Path folder = Files.createDirectories(windows.getPath("C:\\Users\\me\\100% done"));
      assertThat(Staging.forFfmpeg(folder.resolve("dash\\index.mpd")))
          .isEqualTo("C:/Users/me/100% done/dash/index.mpd");
      assertThat(Staging.escapeFolders(folder.resolve("%v\\%03d.ts")))
          .isEqualTo("C:/Users/me/100%% done/%v/%03d.ts");
      assertThat(Staging.escapeFolders(windows.getPath("C:\\%d.png"))).isEqualTo("C:/%d.png");
      assertThat(Staging.forFfmpeg(windows.getPath("\\\\server\\share\\a.m3u8")))
          .isEqualTo("//server/share/a.m3u8");
    }
  }

  @Test
  void segmentsLandBesideTheirManifest() throws IOException {
    try (FileSystem windows = Jimfs.newFileSystem(Configuration.windows())) {
      Path manifest = windows.getPath("C:\\videos\\dash\\index.mpd");
      Media.convert(Input.generated(Clips.numberedSource(10, "25"))).to(manifest);
      assertThat(Clips.filesIn(manifest.getParent()))
          .containsExactly("chunk-stream0-00001.m4s", "index.mpd", "init-stream0.m4s");
    }
  }

  @Test
  void aBackslashElsewhereIsPartOfAName() throws IOException {
    try (FileSystem unix = Jimfs.newFileSystem(Configuration.unix())) {
      assertThat(Staging.forFfmpeg(unix.getPath("/a\\b/c.mpd"))).isEqualTo("/a\\b/c.mpd");
    }
  }
}
