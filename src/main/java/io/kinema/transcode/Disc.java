package io.kinema.transcode;

import java.util.Locale;

/** A disc or tape standard, which prescribes the container, codecs, size, rate and bit rates. */
public enum Disc {
  PAL_VCD,
  NTSC_VCD,
  PAL_SVCD,
  NTSC_SVCD,
  PAL_DVD,
  NTSC_DVD,
  PAL_DV,
  NTSC_DV;

  /** Returns ffmpeg's name, such as {@code pal-dvd}. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
