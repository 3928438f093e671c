package io.kinema.frame;

import java.util.List;

/** The type of one sample, and whether channels are interleaved (packed) or apart (planar). */
public enum SampleFormat {
  U8("u8", 0, 1),
  S16("s16", 1, 2),
  S32("s32", 2, 4),
  FLOAT("flt", 3, 4),
  DOUBLE("dbl", 4, 8),
  U8_PLANAR("u8p", 5, 1),
  S16_PLANAR("s16p", 6, 2),
  S32_PLANAR("s32p", 7, 4),
  FLOAT_PLANAR("fltp", 8, 4),
  DOUBLE_PLANAR("dblp", 9, 8),
  S64("s64", 10, 8),
  S64_PLANAR("s64p", 11, 8);

  private final String ffmpegName;
  private final int id;
  private final int bytes;

  SampleFormat(String ffmpegName, int id, int bytes) {
    this.ffmpegName = ffmpegName;
    this.id = id;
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
    return id;
  }

  /** Returns FFmpeg's name. */
  @Override
  public String toString() {
    return ffmpegName;
  }
}
