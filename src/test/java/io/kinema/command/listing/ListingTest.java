package io.kinema.command.listing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Natives;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ListingTest {
  private static String text(String line) {
    Natives.load();
    Deque<String> words = new ArrayDeque<>(List.of(line.split(" ", -1)));
    return Listing.of(words.remove(), words).text("ffprobe", List.of("a", "b"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          -encoders => ~ A....D aac                  AAC (Advanced Audio Coding)~
          -decoders => ~ A....D mp3float             MP3 (MPEG audio layer 3) (codec mp3)~
          -codecs => ~ DEAI.S flac                 FLAC (Free Lossless Audio Codec)~
          -codecs => ~ ..D... ttf                  TrueType font~
          -formats => ~ DE  wav             WAV / WAVE (Waveform Audio)~
          -muxers => ~  E  wav             WAV / WAVE (Waveform Audio)~
          -demuxers => ~ D d lavfi           Libavfilter virtual input device~
          -devices => ~ D  lavfi           Libavfilter virtual input device~
          -filters => ~ TS hflip             V->V       Horizontally flip the input video.~
          -filters => ~ .. amix              N->A       Audio mixing.~
          -pix_fmts => IO... yuv420p                3             12      8-8-8
          -pix_fmts => ..H.. cuda                   0              0      0
          -sample_fmts => ~s16      16 ~
          -layouts => 5.1            FL+FR+FC+LFE+BL+BR
          -layouts => LFE            low frequency
          -protocols => ~  file~
          -bsfs => noise
          -dispositions => forced
          -buildconf => ~    --enable-shared~
          -h muxer=wav => ~    Default audio codec: pcm_s16le.~
          -h demuxer=mp4 => Demuxer mov,mp4,m4a,3gp,3g2,mj2 [QuickTime / MOV]:
          -h decoder=flac => Decoder flac [FLAC (Free Lossless Audio Codec)]:
          -h encoder=mp2 => ~    Supported channel layouts: mono stereo~
          -h filter=sine => ~        none (source filter)~
          -h filter=amix => ~        dynamic (depending on the options)~
          --help => usage: ffprobe [flags] INPUT
          -h full => -b
          """)
  void rowsAreFfmpegs(String line, String row) {
    assertThat(text(line).lines()).contains(row);
  }

  @Test
  void anUnknownTopicIsNamed() {
    assertThatThrownBy(() -> text("-h bsf=x"))
        .isInstanceOf(UnsupportedMediaException.class)
        .hasMessageStartingWith("Unknown bsf 'x'");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> text("-h a=b"))
        .withMessageEndingWith("not 'a'");
  }
}
