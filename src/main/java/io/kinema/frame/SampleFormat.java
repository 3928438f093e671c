package io.kinema.frame;

import io.kinema.internal.media.Samples;
import java.util.List;

/** The type of one sample, and whether channels are interleaved (packed) or apart (planar). */
public enum SampleFormat {
  U8("u8", 1),
  S16("s16", 2),
  S32("s32", 4),
  FLOAT("flt", 4),
  DOUBLE("dbl", 8),
  U8_PLANAR("u8p", 1),
  S16_PLANAR("s16p", 2),
  S32_PLANAR("s32p", 4),
  FLOAT_PLANAR("fltp", 4),
  DOUBLE_PLANAR("dblp", 8),
  S64("s64", 8),
  S64_PLANAR("s64p", 8);

  private final String ffmpegName;
  private final int bytes;

  SampleFormat(String ffmpegName, int bytes) {
    this.ffmpegName = ffmpegName;
    this.bytes = bytes;
  }

  /**
   * Returns the format that FFmpeg calls {@code name}, such as {@code fltp}.
   *
   * @throws IllegalArgumentException if there is no such format
   */
  public static SampleFormat of(String name) {
    for (SampleFormat format : values()) {
      if (format.ffmpegName.equals(name)) {
        return format;
      }
    }
    throw new IllegalArgumentException(
        "There is no sample format '" + name + "'; there are " + List.of(values()));
  }

  /** Returns the bytes in one sample of one channel. */
  public int bytesPerSample() {
    return bytes;
  }

  /** Tells whether each channel has a plane of its own. */
  public boolean isPlanar() {
    return ffmpegName.endsWith("p");
  }

  /** Returns the interleaved format of the same type. */
  public SampleFormat packed() {
    return isPlanar() ? of(ffmpegName.substring(0, ffmpegName.length() - 1)) : this;
  }

  /** Returns the planar format of the same type. */
  public SampleFormat planar() {
    return isPlanar() ? this : of(ffmpegName + "p");
  }

  int id() {
    return Samples.formatId(ffmpegName);
  }

  /** Returns FFmpeg's name. */
  @Override
  public String toString() {
    return ffmpegName;
  }
}
