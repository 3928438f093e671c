package io.kinema.transcode.plan;

import io.kinema.codec.Codec;
import io.kinema.core.MediaType;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Settings;
import io.kinema.internal.codec.DecoderSpec;
import io.kinema.internal.media.Parameters;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A stream of one of a job's inputs. */
public record StreamRef(int input, StreamInfo info) implements Origin {
  public int stream() {
    return info.index();
  }

  @Override
  public MediaType type() {
    return info.type();
  }

  public DecoderSpec decoderSpec() {
    return Infos.decoding(info);
  }

  public Parameters facts() {
    return Infos.parameters(info);
  }

  public boolean isPictureSubtitles() {
    return type() == MediaType.SUBTITLE
        && Codec.findDecoder(info.codec()).filter(StreamRef::takesPictures).isPresent();
  }

  /** Tells whether an encoder takes subtitles of this stream's kind: pictures, or text. */
  public boolean suits(Codec encoder) {
    return isPictureSubtitles() == takesPictures(encoder);
  }

  private static boolean takesPictures(Codec codec) {
    return codec.capabilities().contains(Codec.Capability.BITMAP_SUBTITLES);
  }

  /** Returns the streams that {@code 1} or {@code 0:a:m:language:fra} matches. */
  public static List<StreamRef> select(String text, List<MediaInfo> inputs) {
    Matcher parts = Pattern.compile("(\\d{1,9})(?::(.*))?").matcher(text);
    Settings.require(
        parts.matches() && Integer.parseInt(parts.group(1)) < inputs.size(),
        "'%s' names no input; write INPUT:STREAMS, such as 0:v, with inputs counted from 0 to %s",
        text,
        inputs.size() - 1);
    int input = Integer.parseInt(parts.group(1));
    return inputs.get(input).select(parts.group(2) == null ? "" : parts.group(2)).stream()
        .map(stream -> new StreamRef(input, stream))
        .toList();
  }

  public static List<StreamRef> all(List<MediaInfo> inputs) {
    return IntStream.range(0, inputs.size())
        .boxed()
        .flatMap(
            input ->
                inputs.get(input).streams().stream().map(stream -> new StreamRef(input, stream)))
        .toList();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StreamRef that && input == that.input && stream() == that.stream();
  }

  @Override
  public int hashCode() {
    return 31 * input + stream();
  }

  @Override
  public String toString() {
    return input + ":" + stream();
  }

  /**
   * Returns a specifier such as {@code v:0} with the first input's number, which ffmpeg assumes
   * where none is given.
   */
  public static String ofFirstInput(String specifier) {
    return specifier.replaceFirst("^(?=[vVasdt](:|\\??$))", "0:");
  }
}
