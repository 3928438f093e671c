package demo;

import io.kinema.Media;
import io.kinema.core.ImageFormat;
import io.kinema.io.Input;
import io.kinema.worker.WorkerPool;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import javax.imageio.ImageIO;

/** Converts, makes a thumbnail, and uses a service provider and a worker. */
public class Demo {
  public static void main(String[] args) throws IOException {
    Input clip = Input.of(Media.convert(Input.generated("color=red:s=320x240:d=1")).asBytes("mp4"));
    byte[] webp = Media.thumbnail(clip).fit(160, 160).asBytes(ImageFormat.WEBP);
    int red = ImageIO.read(new ByteArrayInputStream(webp)).getRGB(159, 119) >> 16 & 0xff;
    try (WorkerPool workers = WorkerPool.builder().size(1).start()) {
      System.out.println(workers.probe(clip).streams().get(0).codec() + " " + (red > 245));
    }
  }
}
