package io.kinema.transcode.plan;

import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A stream of one of a job's inputs. */
public record StreamRef(int input, int stream) {
  public StreamInfo in(List<MediaInfo> inputs) {
    return inputs.get(input).streams().get(stream);
  }

  /** Returns the streams that {@code 1} or {@code 0:a:m:language:fra} matches. */
  public static List<StreamRef> select(String text, List<MediaInfo> inputs) {
    Matcher parts = Pattern.compile("(\\d{1,9})(?::(.*))?").matcher(text);
    if (!parts.matches() || Integer.parseInt(parts.group(1)) >= inputs.size()) {
      throw new IllegalArgumentException(
          "'"
              + text
              + "' names no input; write INPUT:STREAMS, such as 0:v, with inputs counted from 0 to "
              + (inputs.size() - 1));
    }
    int input = Integer.parseInt(parts.group(1));
    return inputs.get(input).select(parts.group(2) == null ? "" : parts.group(2)).stream()
        .map(stream -> new StreamRef(input, stream.index()))
        .toList();
  }

  public static List<StreamRef> all(List<MediaInfo> inputs) {
    return IntStream.range(0, inputs.size())
        .boxed()
        .flatMap(
            input ->
                inputs.get(input).streams().stream()
                    .map(stream -> new StreamRef(input, stream.index())))
        .toList();
  }

  @Override
  public String toString() {
    return input + ":" + stream;
  }
}
