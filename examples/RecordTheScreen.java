import io.kinema.Media;
import io.kinema.format.Device;
import io.kinema.io.Input;
import java.time.Duration;

/** Usage: RecordTheScreen SECONDS OUT.mp4 */
public class RecordTheScreen {
  public static void main(String[] args) {
    Input screen = Device.screens().get(0).input().option("framerate", "15");
    Media.convert(screen).duration(Duration.ofSeconds(Long.parseLong(args[0]))).to(args[1]);
  }
}
