package io.kinema.core;

import java.util.Locale;
import java.util.Optional;

/** A format for still pictures. */
public enum ImageFormat {
  /** Lossy and without alpha: transparent parts are laid over a background colour. */
  JPEG("jpg", "image/jpeg"),
  /** Lossless, with alpha. */
  PNG("png", "image/png"),
  /** Lossy, with alpha. */
  WEBP("webp", "image/webp");

  private final String extension;
  private final String mimeType;

  ImageFormat(String extension, String mimeType) {
    this.extension = extension;
    this.mimeType = mimeType;
  }

  /** Returns the format that a file name's extension implies, in any case. */
  public static Optional<ImageFormat> ofFileName(String name) {
    return switch (name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT)) {
      case "jpg", "jpeg" -> Optional.of(JPEG);
      case "png" -> Optional.of(PNG);
      case "webp" -> Optional.of(WEBP);
      default -> Optional.empty();
    };
  }

  /** Returns the usual extension, without the dot. */
  public String extension() {
    return extension;
  }

  /** Returns the value for a {@code Content-Type} header. */
  public String mimeType() {
    return mimeType;
  }
}
