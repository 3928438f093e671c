package io.kinema.codec;

import io.kinema.core.ColorInfo;
import io.kinema.core.HdrInfo;
import io.kinema.core.Orientation;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.frame.PixelFormat;
import java.util.Locale;
import java.util.Optional;

/**
 * The properties of a video stream.
 *
 * @param size the stored size
 * @param displaySize the size that a player shows: cropped, upright, with square pixels
 * @param pixelAspect a stored pixel's width divided by its height
 * @param frameRate the nominal frames per second; the real rate may vary
 * @param hdr present for PQ, HLG and Dolby Vision
 */
public record VideoInfo(
    Size size,
    Size displaySize,
    Rational pixelAspect,
    Orientation orientation,
    Optional<PixelFormat> pixelFormat,
    Optional<Rational> frameRate,
    ColorInfo color,
    Optional<HdrInfo> hdr,
    boolean interlaced) {
  @Override
  public String toString() {
    Optional<String> rate =
        frameRate.map(fps -> String.format(Locale.ROOT, ", %.2f fps", fps.toDouble()));
    return size
        + (size.equals(displaySize) ? "" : " shown as " + displaySize)
        + (orientation.mirrored() ? ", mirrored" : "")
        + (orientation.degrees() == 0 ? "" : ", turned " + orientation.degrees() + " degrees")
        + pixelFormat.map(format -> ", " + format).orElse("")
        + rate.orElse("").replace(".00", "")
        + (interlaced ? ", interlaced" : "")
        + (hdr.isPresent() ? ", HDR " + color : "");
  }
}
