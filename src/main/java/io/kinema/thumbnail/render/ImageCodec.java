package io.kinema.thumbnail.render;

import static java.util.Objects.requireNonNullElse;

import io.kinema.core.ImageFormat;
import io.kinema.internal.io.OutputSpec;
import java.util.Optional;

/** What a picture can be written as. The released {@link ImageFormat} has no constant for AVIF. */
public enum ImageCodec {
  JPEG("mjpeg"),
  PNG("png"),
  WEBP("libwebp"),
  AVIF("libaom-av1");

  final String encoder;

  ImageCodec(String encoder) {
    this.encoder = encoder;
  }

  public static ImageCodec of(ImageFormat format) {
    return valueOf(format.name());
  }

  public static Optional<ImageCodec> named(String extension) {
    return extension.equalsIgnoreCase(AVIF.name())
        ? Optional.of(AVIF)
        : ImageFormat.ofFileName(extension).map(ImageCodec::of);
  }

  /** Returns the one that an output names or implies. */
  public static ImageCodec of(OutputSpec output) {
    return named(requireNonNullElse(output.format(), output.extension()))
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "Cannot tell an image format from "
                        + requireNonNullElse(output.format(), output.name())
                        + "; use .jpg, .png, .webp or .avif"));
  }
}
