import io.kinema.Media;
import io.kinema.frame.VideoFrame;
import io.kinema.track.VideoReader;
import java.io.File;
import java.io.IOException;
import javax.imageio.ImageIO;

/** Usage: FramesToImages VIDEO FOLDER. Each file is named by its frame's time in milliseconds. */
public class FramesToImages {
  public static void main(String[] args) throws IOException {
    try (VideoReader video = Media.video(args[0])) {
      for (VideoFrame frame : video) {
        ImageIO.write(frame.toImage(), "png", new File(args[1], frame.time().toMillis() + ".png"));
      }
    }
  }
}
