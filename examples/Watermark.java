import io.kinema.Media;
import io.kinema.transcode.Edit;

/** Usage: Watermark VIDEO LOGO.png OUT.mp4. Puts the logo in the lower right corner. */
public class Watermark {
  public static void main(String[] args) {
    Media.convert(args[0]).edit(Edit.overlay(args[1])).to(args[2]);
  }
}
