import io.kinema.Media;
import io.kinema.core.Result;

/** Usage: ConvertWithProgress VIDEO OUT.webm */
public class ConvertWithProgress {
  public static void main(String[] args) {
    Result result =
        Media.convert(args[0]).fit(1280, 720).onProgress(System.out::println).to(args[1]);
    System.out.println(result);
  }
}
