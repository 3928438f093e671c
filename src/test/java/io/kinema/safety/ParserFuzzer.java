package io.kinema.safety;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.kinema.batch.json.JsonObject;
import io.kinema.command.FfmpegCommand;
import io.kinema.core.Limits;
import io.kinema.core.MediaException;
import io.kinema.core.MediaType;
import io.kinema.internal.Secrets;
import io.kinema.internal.image.AnimatedWebp;
import io.kinema.internal.image.Exif;
import io.kinema.internal.image.IccProfile;
import io.kinema.internal.image.StillImage;
import io.kinema.internal.io.HeifHeader;
import io.kinema.internal.io.Sources;
import io.kinema.internal.text.AssText;
import io.kinema.internal.text.PresetFile;
import io.kinema.internal.text.Specifier;
import io.kinema.internal.text.SubtitleFile;
import io.kinema.internal.text.TextFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Jazzer's target: the parsers that Kinema has of its own. Each may refuse its input, and must do
 * nothing else.
 */
public final class ParserFuzzer {

  private ParserFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) throws IOException {
    if (data.length == 0) {
      return;
    }
    byte[] bytes = Arrays.copyOfRange(data, 1, data.length);
    String text = new String(bytes, UTF_8);
    try {
      switch (data[0] & 7) {
        case 0 ->
            SubtitleFile.clean(
                SubtitleFile.recognise(bytes).orElse("srt"),
                TextFile.decode(bytes, null, "fuzz", ""),
                "fuzz");
        case 1 -> AssText.plain(text);
        case 2 ->
            Specifier.parse(text)
                .select(
                    List.of(
                        new Specifier.Candidate(
                            MediaType.AUDIO,
                            1,
                            Map.of("language", "eng"),
                            Set.of(),
                            Set.of("p:1"),
                            true)));
        case 3 -> PresetFile.parse(text, "fuzz");
        case 4 -> requireNonNull(FfmpegCommand.parse(text));
        case 5 -> Secrets.hide(text);
        case 6 -> {
          HeifHeader.read(Sources.of(ByteBuffer.wrap(bytes)), bytes, "fuzz");
          IccProfile.needsConversion(bytes);
          StillImage.of("png", ByteBuffer.wrap(bytes), Limits.defaults(), "fuzz");
          Exif.orientation(ByteBuffer.wrap(bytes));
          JsonObject.parse(text);
        }
        default -> {
          if (AnimatedWebp.recognise(bytes)) {
            AnimatedWebp.read(bytes, "fuzz").frames().forEach(AnimatedWebp.Frame::still);
          }
        }
      }
    } catch (MediaException | IllegalArgumentException refusal) {
      if (refusal instanceof NumberFormatException) {
        throw refusal;
      }
    }
  }
}
