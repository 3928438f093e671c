package io.kinema.desktop.spi;

import io.kinema.internal.io.Signature;
import java.io.EOFException;
import java.io.IOException;
import java.util.Locale;
import javax.imageio.ImageReader;
import javax.imageio.spi.ImageReaderSpi;
import javax.imageio.stream.ImageInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Lets {@code ImageIO} read HEIC, AVIF and WebP. Other formats are refused before any native code
 * loads.
 */
public final class PictureReaderProvider extends ImageReaderSpi {
  /** For the service loader. */
  public PictureReaderProvider() {
    vendorName = "Kinema";
    version = "1";
    names = new String[] {"heic", "HEIC", "heif", "HEIF", "avif", "AVIF", "webp", "WebP", "WEBP"};
    suffixes = new String[] {"heic", "heif", "avif", "webp"};
    MIMETypes = new String[] {"image/heic", "image/heif", "image/avif", "image/webp"};
    pluginClassName = PictureReader.class.getName();
    inputTypes = new Class<?>[] {ImageInputStream.class};
  }

  @Override
  public boolean canDecodeInput(Object source) throws IOException {
    if (!(source instanceof ImageInputStream stream)) {
      return false;
    }
    byte[] head = new byte[12];
    stream.mark();
    try {
      stream.readFully(head);
      return Signature.isWebp(head) || Signature.isHeif(head);
    } catch (EOFException tooShort) {
      return false;
    } finally {
      stream.reset();
    }
  }

  @Override
  public ImageReader createReaderInstance(@Nullable Object extension) {
    return new PictureReader(this);
  }

  @Override
  public String getDescription(Locale locale) {
    return "HEIC, AVIF and WebP through FFmpeg";
  }
}
