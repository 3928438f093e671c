import io.kinema.io.Input;
import io.kinema.io.Output;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Source;
import java.net.URI;

/** Usage: RestreamInALoop VIDEO rtmp://SERVER/APP/KEY. Runs until the process is ended. */
public class RestreamInALoop {
  public static void main(String[] args) {
    Source endless = Source.of(Input.of(args[0]).nativeSpeed()).loopForever();
    Conversion.of(endless).to(Output.of(URI.create(args[1])));
  }
}
