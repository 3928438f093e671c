package io.kinema.command.program;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.codec.Codec;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilterFlagsTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          rawvideo => -an => ~~ => ~~
          rawvideo => -deinterlace -croptop 1 -cropbottom 2 -cropleft 4 -cropright 8 => yadif,crop=iw-12:ih-3:4:1 => ~~
          rawvideo => -s 4x2 -padleft 2 -padbottom 6 -pix_fmt +gray => ~~ => scale=4:2,pad=iw+2:ih+6:2:0:black,format=pix_fmts=gray
          rawvideo => -padtop 2 -padcolor 00ff00 => ~~ => pad=iw+0:ih+2:0:2:0x00ff00
          mjpeg => -pix_fmt yuvj422p => ~~ => format=color_ranges=pc:pix_fmts=yuvj422p
          pcm_s16le => -async 5 -vol 128 => aresample=async=5:first_pts=0,volume=128/256 => aformat=f=s16
          pcm_s16le => -ac 6 -ar 8k -apad whole_len=1 => ~~ => apad=whole_len=1,aformat=cl=5.1:f=s16:r=8000
          pcm_s16le => -ch_layout mono -ac 2 -sample_fmt u8 => ~~ => aformat=cl=mono:f=u8
          dca => -ac 6 -ar 48000 => ~~ => aformat=cl=5.1(side):f=s32:r=48000
          """)
  void flagsBecomeFilters(String encoder, String line, String before, String after) {
    Section flags = new Arguments(ShellWords.split(line + " out"), false).outputs.get(0);
    FilterFlags filters = new FilterFlags(flags, Codec.encoder(encoder), Map.of());
    assertThat(filters.before()).isEqualTo(before);
    assertThat(filters.after(true)).isEqualTo(after);
    assertThat(filters.after(false)).doesNotContain("apad");
  }
}
