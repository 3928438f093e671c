package io.kinema.internal.image;

import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.core.MediaException;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.io.Sources;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.ImageWriter;
import javax.imageio.plugins.tiff.BaselineTIFFTagSet;
import javax.imageio.plugins.tiff.TIFFDirectory;
import javax.imageio.plugins.tiff.TIFFField;
import javax.imageio.plugins.tiff.TIFFTagSet;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/**
 * Reads a TIFF with JPEG inside by the JDK's decoder: FFmpeg's gives a blank picture. Only this
 * case loads AWT.
 */
final class JpegTiff {
  private JpegTiff() {}

  /** Returns the first page as a TIFF without compression. */
  static byte[] uncompressed(ByteBuffer file, Limits limits, String subject) {
    ImageReader reader = ImageIO.getImageReadersByFormatName("tiff").next();
    ImageWriter writer = ImageIO.getImageWritersByFormatName("tiff").next();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ImageInputStream in = new MemoryCacheImageInputStream(Sources.of(file).asStream());
        ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
      reader.setInput(in);
      // Three copies of three bytes a pixel are on the heap at once.
      long most = Math.min(limits.pixels(), Runtime.getRuntime().maxMemory() / 16);
      long height = reader.getHeight(0);
      long tileHeight = Math.min(reader.getTileHeight(0), 2 * height + 1024);
      long pixels = Math.max(reader.getWidth(0) * height, reader.getTileWidth(0) * tileHeight);
      if (pixels > most) {
        throw new LimitExceededException(
            "Cannot decode %s: its JPEG picture is past the %s pixels that Limits.withPixels and this heap allow"
                .formatted(subject, most));
      }
      BufferedImage page = reader.read(0);
      int bands = page.getRaster().getNumBands();
      if (bands != 1 && bands != 3) {
        // The JDK's decoder gives such pictures inverted.
        throw new UnsupportedMediaException(
            "Cannot decode " + subject + ": the JPEG inside it is CMYK or has alpha");
      }
      // The writer would keep YCbCr and other layouts that FFmpeg lacks.
      int type = bands == 1 ? BufferedImage.TYPE_BYTE_GRAY : BufferedImage.TYPE_3BYTE_BGR;
      BufferedImage plain = new BufferedImage(page.getWidth(), page.getHeight(), type);
      plain.setData(page.getRaster());
      TIFFDirectory original = TIFFDirectory.createFromMetadata(reader.getImageMetadata(0));
      TIFFField profile = original.getTIFFField(BaselineTIFFTagSet.TAG_ICC_PROFILE);
      TIFFDirectory tags =
          new TIFFDirectory(new TIFFTagSet[] {BaselineTIFFTagSet.getInstance()}, null);
      if (profile != null) {
        tags.addTIFFField(profile);
      }
      writer.setOutput(out);
      writer.write(new IIOImage(plain, null, tags.getAsMetadata()));
    } catch (MediaException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new UnsupportedMediaException(
          "Cannot decode " + subject + ": the JPEG inside it cannot be read", e);
    } finally {
      reader.dispose();
      writer.dispose();
    }
    return bytes.toByteArray();
  }
}
