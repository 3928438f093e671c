import io.kinema.Media;
import java.time.Duration;

/** Usage: MakeThumbnail VIDEO OUT.jpg */
public class MakeThumbnail {
  public static void main(String[] args) {
    Media.thumbnail(args[0]).at(Duration.ofSeconds(1)).fit(320, 320).to(args[1]);
  }
}
