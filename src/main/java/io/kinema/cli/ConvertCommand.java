package io.kinema.cli;

import io.kinema.Media;
import io.kinema.core.Plan;
import io.kinema.core.Result;
import io.kinema.core.Size;
import io.kinema.frame.Notation;
import io.kinema.internal.Settings;
import io.kinema.io.Input;
import io.kinema.track.source.Playback;
import io.kinema.transcode.Conversion;
import io.kinema.transcode.Encoding;
import io.kinema.transcode.Running;
import io.kinema.transcode.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Convert to the format that the output's name implies.")
final class ConvertCommand extends OutputCommand {
  @Parameters(index = "1..*", paramLabel = "MORE", description = "Clips to join to the first.")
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

  private final EditArguments edits = new EditArguments();
  @Mixin CommandSpec editFlags = edits.mixin();

  @Override
  public void run() {
    Conversion job = configure(Conversion.of(clips()));
    if (plan) {
      Plan steps = job.plan(output());
      Terminal.print(steps.toString());
      Terminal.warn(steps.losses());
      return;
    }
    Result result;
    try (ProgressBar bar = new ProgressBar()) {
      result = Terminal.await(job.onProgress(bar).start(output()), ConvertCommand::endEarly);
    }
    result.plan().steps().stream()
        .filter(step -> step.reason().startsWith("no smart cut"))
        .forEach(step -> System.err.println("kinema: warning: " + step.reason()));
    Terminal.warn(result.losses());
  }

  /** A job with no known end is a recording, which Ctrl-C is meant to finish. */
  private static void endEarly(Running job) {
    if (job.progress().fraction().isEmpty() && job.progress().bytes() > 0) {
      job.stop();
    } else {
      job.cancel();
    }
  }

  private Source clips() {
    List<Input> inputs = Stream.concat(Stream.of(file), more.stream()).map(this::input).toList();
    if (photoTimes.isEmpty()) {
      return Source.joined(inputs);
    }
    boolean fits = photoTimes.size() == 1 || photoTimes.size() == inputs.size();
    Settings.require(
        fits, "--photo-time takes one time, or one for each of the %s files", inputs.size());
    Source[] clips = inputs.stream().map(Source::of).toArray(Source[]::new);
    for (int i = 0; i < clips.length; i++) {
      if (photoTimes.size() > 1 || Playback.isStill(Media.probe(inputs.get(i)))) {
        clips[i] = clips[i].duration(Notation.time(photoTimes.get(i % photoTimes.size())));
      }
    }
    return Source.joined(clips);
  }

  private Conversion configure(Conversion start) {
    Settings.require(until == null || duration == null, "Give --until or --duration, not both");
    Encoding picture = encoding(video);
    Encoding sound = encoding(audio);
    Size box = size == null ? null : FlagValues.box(size);
    picture = box != null ? picture.fit(box.width(), box.height()) : picture;
    picture = frameRate != null ? picture.frameRate(Notation.frameRate(frameRate)) : picture;
    picture = videoBitRate != null ? picture.bitRate(FlagValues.bitRate(videoBitRate)) : picture;
    sound = audioBitRate != null ? sound.bitRate(FlagValues.bitRate(audioBitRate)) : sound;
    picture = keepHdr ? picture.keepHdr() : picture;
    Conversion job = start.video(picture).audio(sound).subtitles(encoding(subtitles));
    job = from != null ? job.from(Notation.time(from)) : job;
    job = until != null ? job.until(Notation.time(until)) : job;
    job = duration != null ? job.duration(Notation.time(duration)) : job;
    job = quality != null ? job.quality(quality) : job;
    job = reencode ? job.reencode() : job;
    job = smartCut ? job.smartCut() : job;
    job = maxSize != null ? job.maxSize(FlagValues.bytes(maxSize)) : job;
    job = job.edit(edits.toEdits(this::input));
    for (Map.Entry<String, String> tag : tags.stream().map(FlagValues::pair).toList()) {
      job = job.tag(tag.getKey(), tag.getValue());
    }
    return noTags ? job.withoutTags() : job;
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
