import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.transcode.Target;
import io.kinema.transcode.Transcode;

/** Usage: Watermark VIDEO LOGO.png OUT.mp4. Puts the logo in the lower right corner. */
public class Watermark {
  public static void main(String[] args) {
    Transcode.from(Input.of(args[0]), Input.of(args[1]))
        .filter("[0:v][1:v]overlay=W-w-8:H-h-8")
        .to(Target.of(Output.of(args[2])))
        .run();
  }
}
