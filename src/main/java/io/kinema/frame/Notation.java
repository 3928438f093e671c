package io.kinema.frame;

import static org.bytedeco.ffmpeg.global.avutil.av_parse_color;
import static org.bytedeco.ffmpeg.global.avutil.av_parse_ratio;
import static org.bytedeco.ffmpeg.global.avutil.av_parse_time;
import static org.bytedeco.ffmpeg.global.avutil.av_parse_video_rate;
import static org.bytedeco.ffmpeg.global.avutil.av_parse_video_size;

import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.internal.Log;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Settings;
import io.kinema.internal.Times;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.bytedeco.ffmpeg.avutil.AVRational;

/**
 * Parses sizes, rates, times and colours as FFmpeg writes them. Anything else is an {@link
 * IllegalArgumentException}.
 */
public final class Notation {
  private Notation() {}

  /** Parses {@code 1280x720} or a name such as {@code hd720}. */
  public static Size size(String text) {
    Natives.load();
    int[] width = new int[1];
    int[] height = new int[1];
    int code = av_parse_video_size(width, height, Memory.checkText(text));
    require(code, text, "size; write 1280x720 or hd720");
    return Size.of(width[0], height[0]);
  }

  /** Parses {@code 25}, {@code 29.97}, {@code 30000/1001} or a name such as {@code ntsc}. */
  public static Rational frameRate(String text) {
    Natives.load();
    try (Memory memory = new Memory()) {
      AVRational rate = new AVRational(memory.allocate(8));
      int code = av_parse_video_rate(rate, Memory.checkText(text));
      require(code, text, "frame rate; write 25, 30000/1001 or ntsc");
      return Times.read(rate);
    }
  }

  /** Parses a positive ratio: {@code 16:9}, {@code 1/90000} or {@code 1.85}. */
  public static Rational ratio(String text) {
    Natives.load();
    try (Memory memory = new Memory()) {
      AVRational ratio = new AVRational(memory.allocate(8));
      int code = av_parse_ratio(ratio, Memory.checkText(text), Integer.MAX_VALUE, 0, null);
      require(Times.isKnown(Times.read(ratio)) ? code : -1, text, "ratio; write 16:9 or 1.85");
      return Times.read(ratio);
    }
  }

  /** Parses {@code 90}, {@code 1.5}, {@code 200ms}, {@code 1:30} or {@code -00:01:30.5}. */
  public static Duration time(String text) {
    Natives.load();
    long[] micros = new long[1];
    int code = av_parse_time(micros, Memory.checkText(text), 1);
    require(code, text, "time; write 90, 1.5 or 00:01:30.5");
    return Times.ofMicros(micros[0]);
  }

  /** Parses {@code white}, {@code #20c040} or {@code red@0.5} to 0xAARRGGBB. */
  public static int color(String text) {
    Natives.load();
    byte[] rgba = new byte[4];
    int code = av_parse_color(rgba, Memory.checkText(text), -1, null);
    require(code, text, "colour; write white or #20c040");
    return Integer.rotateRight(ByteBuffer.wrap(rgba).getInt(), 8);
  }

  private static void require(int code, String text, String kind) {
    Log.flush();
    Settings.require(code >= 0, "'%s' is no %s", text, kind);
  }
}
