import io.kinema.Media;
import io.kinema.frame.AudioSpec;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.SampleFormat;
import io.kinema.io.Input;
import io.kinema.track.AudioReader;

/** Usage: ExtractAudio VIDEO OUT.mp3. Also reads the sound as a speech model would take it. */
public class ExtractAudio {
  public static void main(String[] args) {
    Media.convert(args[0]).to(args[1]);

    AudioSpec speech = new AudioSpec(16000, ChannelLayout.MONO, SampleFormat.FLOAT);
    try (AudioReader audio = AudioReader.open(Input.of(args[0]), speech)) {
      System.out.println(audio.readAll().length + " samples");
    }
  }
}
