package io.kinema.desktop.spi;

import io.kinema.core.MediaException;
import io.kinema.io.Input;
import io.kinema.thumbnail.Thumbnail;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import javax.imageio.IIOException;
import javax.imageio.ImageReadParam;
import javax.imageio.ImageReader;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.spi.ImageReaderSpi;
import javax.imageio.stream.ImageInputStream;
import org.jspecify.annotations.Nullable;

/** Reads a file's picture, turned upright. An animation gives its first frame. */
final class PictureReader extends ImageReader {
  private @Nullable BufferedImage decoded;

  PictureReader(ImageReaderSpi provider) {
    super(provider);
  }

  @Override
  public void setInput(@Nullable Object source, boolean seekForwardOnly, boolean ignoreMetadata) {
    super.setInput(source, seekForwardOnly, ignoreMetadata);
    decoded = null;
  }

  private BufferedImage picture(int index) throws IOException {
    Objects.checkIndex(index, 1);
    if (!(getInput() instanceof ImageInputStream stream)) {
      throw new IllegalStateException("This reader has no input");
    }
    if (decoded == null) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      byte[] chunk = new byte[1 << 16];
      for (int count; (count = stream.read(chunk)) > 0; ) {
        bytes.write(chunk, 0, count);
      }
      try {
        decoded = Thumbnail.of(Input.of(bytes.toByteArray())).at(Duration.ZERO).asImage();
      } catch (MediaException e) {
        throw new IIOException(e.getMessage(), e);
      }
    }
    return decoded;
  }

  @Override
  public int getNumImages(boolean allowSearch) {
    return 1;
  }

  @Override
  public int getWidth(int index) throws IOException {
    return picture(index).getWidth();
  }

  @Override
  public int getHeight(int index) throws IOException {
    return picture(index).getHeight();
  }

  @Override
  public Iterator<ImageTypeSpecifier> getImageTypes(int index) throws IOException {
    return List.of(ImageTypeSpecifier.createFromRenderedImage(picture(index))).iterator();
  }

  @Override
  public @Nullable IIOMetadata getStreamMetadata() {
    return null;
  }

  @Override
  public @Nullable IIOMetadata getImageMetadata(int index) {
    return null;
  }

  @Override
  public BufferedImage read(int index, @Nullable ImageReadParam param) throws IOException {
    BufferedImage whole = picture(index);
    BufferedImage result =
        getDestination(param, getImageTypes(index), whole.getWidth(), whole.getHeight());
    Rectangle from = new Rectangle();
    Rectangle to = new Rectangle();
    computeRegions(param, whole.getWidth(), whole.getHeight(), result, from, to);
    int across = param == null ? 1 : param.getSourceXSubsampling();
    int down = param == null ? 1 : param.getSourceYSubsampling();
    for (int y = 0; y < to.height; y++) {
      if (across == 1 && result.getType() == whole.getType()) {
        Object row =
            whole.getRaster().getDataElements(from.x, from.y + y * down, to.width, 1, null);
        result.getRaster().setDataElements(to.x, to.y + y, to.width, 1, row);
        continue;
      }
      for (int x = 0; x < to.width; x++) {
        result.setRGB(to.x + x, to.y + y, whole.getRGB(from.x + x * across, from.y + y * down));
      }
    }
    return result;
  }
}
