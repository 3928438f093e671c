import io.kinema.Media;
import io.kinema.track.MediaWriter;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.image.BufferedImage;

/** Usage: ImagesToVideo OUT.mp4. Draws a ball that rolls across the picture in two seconds. */
public class ImagesToVideo {
  public static void main(String[] args) {
    BufferedImage image = new BufferedImage(640, 360, BufferedImage.TYPE_3BYTE_BGR);
    Graphics2D pen = image.createGraphics();
    pen.setColor(Color.ORANGE);
    try (MediaWriter out = Media.writer(args[0]).video(30).open()) {
      for (int frame = 0; frame < 60; frame++) {
        pen.clearRect(0, 0, 640, 360);
        pen.fillOval(10 * frame, 160, 40, 40);
        out.write(image);
      }
      out.finish();
    }
  }
}
