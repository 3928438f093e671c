package io.kinema.cli;

import io.kinema.Media;
import io.kinema.core.Plan;
import io.kinema.core.Result;
import io.kinema.core.Size;
import io.kinema.filter.Expression;
import io.kinema.frame.Notation;
import io.kinema.io.Input;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Encoding;
import io.kinema.transcode.Running;
import io.kinema.transcode.Source;
import io.kinema.transcode.plan.Playback;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Convert to the format that the output's name implies.")
final class ConvertCommand implements Runnable, EditArguments.Taker {
  private final EditArguments edits = new EditArguments();
  @Mixin InputArguments source = new InputArguments();
  @Mixin OutputArguments target = new OutputArguments();

  @CommandLine.Parameters(
      index = "1..*",
      paramLabel = "MORE",
      description = "Clips to join to the first.")
  List<String> more = new ArrayList<>();

  @Option(names = "--from", paramLabel = "TIME", description = "Where to start.")
  @Nullable String from;

  @Option(names = "--until", paramLabel = "TIME", description = "Where to end.")
  @Nullable String until;

  @Option(names = "--duration", paramLabel = "TIME", description = "How much to take.")
  @Nullable String duration;

  @Option(names = "--size", paramLabel = "WxH", description = "The box to fit the video into.")
  @Nullable String size;

  @Option(names = "--quality", paramLabel = "0..100", description = "The default is 70.")
  @Nullable Integer quality;

  @Option(names = "--fps", paramLabel = "RATE", description = "A constant frame rate.")
  @Nullable String frameRate;

  @Option(
      names = "--video",
      paramLabel = "CODEC",
      description = "A codec or encoder, copy, or none.")
  @Nullable String video;

  @Option(
      names = "--audio",
      paramLabel = "CODEC",
      description = "A codec or encoder, copy, or none.")
  @Nullable String audio;

  @Option(
      names = "--subtitles",
      paramLabel = "CODEC",
      description = "A codec or encoder, copy, or none.")
  @Nullable String subtitles;

  @Option(names = "--video-bitrate", paramLabel = "BITS", description = "Per second, such as 2M.")
  @Nullable String videoBitRate;

  @Option(names = "--audio-bitrate", paramLabel = "BITS", description = "Per second, such as 128k.")
  @Nullable String audioBitRate;

  @Option(names = "--keep-hdr", description = "Keep HDR rather than tone-map it.")
  boolean keepHdr;

  @Option(names = "--reencode", description = "Encode streams that could be copied.")
  boolean reencode;

  @Option(
      names = "--max-size",
      paramLabel = "BYTES",
      description = "The largest file, such as 10M for 10,000,000.")
  @Nullable String maxSize;

  @Option(
      names = "--photo-time",
      paramLabel = "TIME",
      split = ",",
      description = "Show each photo this long  (default 3 s); or a time for each file.")
  List<String> photoTimes = new ArrayList<>();

  @Option(names = "--tag", paramLabel = "KEY=VALUE", description = "Set a tag; may repeat.")
  List<String> tags = new ArrayList<>();

  @Option(
      names = "--smart-cut",
      description = "Encode only the frames at each cut, and copy the rest.")
  boolean smartCut;

  @Option(names = "--no-tags", description = "Leave the input's tags out.")
  boolean noTags;

  @Option(
      names = "--plan",
      description = "Show what would happen to each stream, and write nothing.")
  boolean plan;

  @Override
  public EditArguments edits() {
    return edits;
  }

  @Override
  public void run() {
    Conversion job = configure(Conversion.of(clips()));
    if (plan) {
      Plan steps = job.plan(target.output());
      Terminal.print(steps.toString());
      Terminal.warn(steps.losses());
      return;
    }
    Result result;
    try (ProgressBar bar = new ProgressBar()) {
      Running running =
          job.onProgress(progress -> bar.show(progress.fraction(), progress.toString()))
              .start(target.output());
      // What has no known end is a recording, which Ctrl-C is meant to finish.
      result =
          Terminal.await(
              running,
              signalled -> {
                if (signalled.progress().fraction().isEmpty() && signalled.progress().bytes() > 0) {
                  signalled.stop();
                } else {
                  signalled.cancel();
                }
              });
    }
    result.plan().steps().stream()
        .filter(step -> step.reason().startsWith("no smart cut"))
        .forEach(step -> System.err.println("kinema: warning: " + step.reason()));
    Terminal.warn(result.losses());
  }

  private Source clips() {
    List<Input> inputs =
        Stream.concat(Stream.of(source.file), more.stream()).map(source::input).toList();
    if (photoTimes.isEmpty()) {
      return Source.joined(inputs);
    }
    if (photoTimes.size() != 1 && photoTimes.size() != inputs.size()) {
      throw new IllegalArgumentException(
          "--photo-time takes one time, or one for each of the " + inputs.size() + " files");
    }
    return Source.joined(
        IntStream.range(0, inputs.size())
            .mapToObj(
                i -> {
                  Source clip = Source.of(inputs.get(i));
                  boolean whole =
                      photoTimes.size() == 1 && !Playback.isStill(Media.probe(inputs.get(i)));
                  return whole
                      ? clip
                      : clip.duration(Notation.time(photoTimes.get(i % photoTimes.size())));
                })
            .toArray(Source[]::new));
  }

  /**
   * Takes a number with k, M or G for thousands, or Ki, Mi or Gi for 1024s. A B after it changes
   * nothing.
   */
  static long bytes(String text) {
    if (!text.matches("\\d+(\\.\\d+)?([kKMG]i?)?B?")) {
      throw new IllegalArgumentException("'" + text + "' is no size; write 500k, 10M or 8Mi");
    }
    return Math.round(Expression.evaluate(text.replace("B", "")));
  }

  private Conversion configure(Conversion start) {
    if (until != null && duration != null) {
      throw new IllegalArgumentException("Give --until or --duration, not both");
    }
    Encoding picture = encoding(video);
    Encoding sound = encoding(audio);
    Size box = size == null ? null : ThumbnailArguments.box(size);
    picture = box != null ? picture.fit(box.width(), box.height()) : picture;
    picture = frameRate != null ? picture.frameRate(Notation.frameRate(frameRate)) : picture;
    picture = videoBitRate != null ? picture.bitRate(bitRate(videoBitRate)) : picture;
    sound = audioBitRate != null ? sound.bitRate(bitRate(audioBitRate)) : sound;
    Conversion job =
        start
            .video(keepHdr ? picture.keepHdr() : picture)
            .audio(sound)
            .subtitles(encoding(subtitles));
    job = from != null ? job.from(Notation.time(from)) : job;
    job = until != null ? job.until(Notation.time(until)) : job;
    job = duration != null ? job.duration(Notation.time(duration)) : job;
    job = quality != null ? job.quality(quality) : job;
    job = reencode ? job.reencode() : job;
    job = smartCut ? job.smartCut() : job;
    job = maxSize != null ? job.maxSize(bytes(maxSize)) : job;
    job = job.edit(edits.toEdits(source::input));
    for (Map.Entry<String, String> tag : TagCommand.pairs(tags)) {
      job = job.tag(tag.getKey(), tag.getValue());
    }
    return noTags ? job.withoutTags() : job;
  }

  static long bitRate(String text) {
    long bits = (long) Expression.evaluate(text);
    if (bits < 4000) {
      throw new IllegalArgumentException(
          "A bit rate of " + text + " bits a second is too low; write 128k or 2M");
    }
    return bits;
  }

  private static Encoding encoding(@Nullable String codec) {
    if (codec == null) {
      return Encoding.auto();
    }
    return switch (codec) {
      case "copy" -> Encoding.copy();
      case "none" -> Encoding.drop();
      default -> Encoding.of(codec);
    };
  }
}
