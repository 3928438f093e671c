package io.kinema.transcode.ladder;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.Codec;
import io.kinema.core.Disposition;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.Loss;
import io.kinema.core.MediaType;
import io.kinema.core.Rational;
import io.kinema.core.Size;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.internal.Escape;
import io.kinema.internal.Immutable;
import io.kinema.internal.Times;
import io.kinema.internal.io.OutputSpec;
import io.kinema.track.encode.EncoderSettings;
import io.kinema.track.encode.EncoderTraits;
import io.kinema.track.encode.Quality;
import io.kinema.transcode.edit.StreamEdits;
import io.kinema.transcode.plan.KeyFrames;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.planner.EditPlan;
import io.kinema.transcode.planner.EncodingSpec;
import io.kinema.transcode.planner.TargetSpec;
import io.kinema.transcode.planner.TranscodeSpec;
import io.kinema.transcode.tag.Languages;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A ladder as one job with an output for each rendition and track, so that the source is decoded
 * once.
 */
public final class LadderPlan {
  /** What the manifest carries, although the segments do not. */
  private static final Set<Loss.Reason> IN_MANIFEST =
      Set.of(Loss.Reason.LANGUAGE, Loss.Reason.FLAG);

  /** Phones and televisions need not decode more. */
  private static final int HIGHEST_SAMPLE_RATE = 48_000;

  private final TranscodeSpec job;
  private final LadderSpec ladder;
  private final OutputSpec output;
  private final long length;
  private final Map<Part, TargetSpec.Mapping> parts = new LinkedHashMap<>();
  private final List<Loss> losses = new ArrayList<>();

  public LadderPlan(TranscodeSpec job, LadderSpec ladder, List<MediaInfo> inputs) {
    this.job = job;
    this.ladder = ladder;
    output = requireNonNull(job.target().output());
    EditPlan edits = new EditPlan(job, inputs);
    length = edits.length();
    List<StreamRef> usable =
        edits.streams().stream()
            .filter(ref -> Codec.findDecoder(ref.info().codec()).isPresent())
            .toList();
    Optional<StreamInfo> video =
        inputs.get(0).best(MediaType.VIDEO).filter(stream -> stream.video().isPresent());
    video.ifPresent(stream -> addVideo(new StreamRef(0, stream), edits));
    addTracks(
        usable.stream().filter(ref -> ref.info().audio().isPresent()).toList(),
        edits,
        encoding("aac"));
    if (parts.isEmpty()) {
      throw new InvalidMediaException(
          "Cannot write "
              + output.name()
              + ": "
              + inputs.get(0).name()
              + " has neither picture nor sound that can be decoded");
    }
    addTracks(
        usable.stream()
            .filter(ref -> ref.type() == MediaType.SUBTITLE && !ref.isPictureSubtitles())
            .toList(),
        edits,
        encoding("webvtt"));
  }

  private static EncodingSpec encoding(String codec) {
    return EncodingSpec.AUTO
        .withMode(EncodingSpec.Mode.ENCODE)
        .withEncoder(EncoderSettings.DEFAULT.withCodec(codec));
  }

  private void addVideo(StreamRef video, EditPlan edits) {
    Size picture = edits.picture().orElseThrow();
    StreamEdits edited = edits.of(video);
    Rational rate =
        Renditions.frameRate(
            edited.frameRate(),
            edited.clock().speed() == 1 ? video.facts().averageRate() : Times.UNKNOWN);
    // A last segment of a few frames would be little but its key frame, and raise the stated
    // bandwidth.
    List<Duration> starts =
        LongStream.iterate(
                0, time -> time < length - ladder.segment() / 2, time -> time + ladder.segment())
            .mapToObj(
                time ->
                    Times.duration(Times.ceil(time, Times.MICROS, rate.inverse()), rate.inverse()))
            .toList();
    EncodingSpec base =
        encoding("h264")
            .withFrameRate(rate)
            .withKeyFrames(
                KeyFrames.NONE
                    .withTimes(Immutable.with(starts, Duration.ZERO))
                    .withExclusive(true));
    Quality quality = EncoderTraits.of(Codec.encoder("h264")).quality();
    String gop = Long.toString((long) Math.ceil(2 * rate.toDouble() * ladder.segment() / 1e6) + 1);
    for (Renditions.Rung rung : Renditions.choose(picture, ladder.renditions())) {
      EncoderSettings settings =
          base.encoder()
              .withFit(rung.box())
              .withOptions(
                  Immutable.with(
                      rung.bitRate() > 0 ? quality.atRate(rung.bitRate()) : Map.of(), "g", gop))
              .withCeiling(
                  new EncoderSettings.Ceiling(
                      Renditions.ceiling(rung.size(), rate), 5 * ladder.segment() / 1e6));
      parts.put(
          new Part(
              MediaType.VIDEO,
              folder(rung.size().toString()),
              rung.size().toString(),
              Optional.empty(),
              Set.of(),
              rate,
              null),
          new TargetSpec.Mapping(video.toString(), base.withEncoder(settings)));
    }
    for (LadderSpec.Rendition named : ladder.renditions()) {
      Size box = Renditions.box(picture, named.lines());
      if (box.width() > picture.width() + 2 && box.height() > picture.height() + 2) {
        losses.add(
            new Loss(
                Loss.Reason.RESOLUTION,
                "%s has no rendition of %s lines: the picture is only %s, and is never enlarged"
                    .formatted(output.name(), named.lines(), picture)));
      }
    }
  }

  private void addTracks(List<StreamRef> tracks, EditPlan edits, EncodingSpec encoding) {
    Optional<StreamRef> first =
        tracks.stream()
            .filter(
                ref ->
                    ref.info().dispositions().contains(Disposition.DEFAULT)
                        && (ref.input() == 0 || ref.type() == MediaType.AUDIO))
            .findFirst()
            .or(() -> tracks.stream().filter(ref -> ref.type() == MediaType.AUDIO).findFirst());
    Set<String> names = new HashSet<>();
    for (StreamRef ref : tracks) {
      int number = tracks.indexOf(ref) + 1;
      Optional<String> language =
          Optional.of(edits.language(ref))
              .filter(given -> !given.isEmpty())
              .or(ref.info()::language)
              .flatMap(Languages::forWeb);
      String kind = ref.type() == MediaType.AUDIO ? "Audio" : "Subtitles";
      String name =
          ref.info()
              .tag("title")
              .filter(title -> !title.isBlank())
              .or(
                  () ->
                      language
                          .map(Locale::forLanguageTag)
                          .map(locale -> locale.getDisplayName(locale)))
              .orElse(kind);
      while (!names.add(Escape.playlistValue(name))) {
        name += " " + number;
      }
      Set<Disposition> flags = new HashSet<>(ref.info().dispositions());
      flags.remove(Disposition.DEFAULT);
      first.filter(ref::equals).ifPresent(chosen -> flags.add(Disposition.DEFAULT));
      Part part =
          new Part(
              ref.type(),
              folder(kind.toLowerCase(Locale.ROOT) + "-" + number),
              name,
              language,
              flags,
              Times.UNKNOWN,
              null);
      if (ref.type() == MediaType.AUDIO) {
        addSound(part, ref, encoding);
      } else {
        parts.put(part, new TargetSpec.Mapping(ref.toString(), encoding));
      }
    }
  }

  /** Surround sound is offered twice: mixed down for every device, and as it is. */
  private void addSound(Part part, StreamRef ref, EncodingSpec encoding) {
    EncoderSettings settings = encoding.encoder();
    if (ref.facts().sampleRate() > HIGHEST_SAMPLE_RATE) {
      settings = settings.withSampleRate(HIGHEST_SAMPLE_RATE);
      losses.add(
          new Loss(
              Loss.Reason.SAMPLE_RATE,
              OptionalInt.empty(),
              Optional.of(ref.toString()),
              List.of(),
              "The audio of %s is resampled from %s to %s Hz in %s, so that every device plays it"
                  .formatted(ref, ref.facts().sampleRate(), HIGHEST_SAMPLE_RATE, output.name())));
    }
    boolean surround = ref.facts().channels() > 2;
    parts.put(
        part,
        new TargetSpec.Mapping(
            ref.toString(),
            encoding.withEncoder(surround ? settings.withLayout("stereo") : settings)));
    if (surround) {
      parts.put(
          part.inSurround(),
          new TargetSpec.Mapping(ref.toString(), encoding.withEncoder(settings)));
    }
  }

  /**
   * Folders carry the manifest's name, so that ladders can lie side by side, in characters that are
   * safe in every URL and pattern.
   */
  private String folder(String part) {
    String base = output.fileName().replaceFirst("\\.[^.]*$", "");
    String plain = base.replaceAll("[^A-Za-z0-9_.-]|^\\.", "_");
    return plain
        + (plain.equals(base) ? "" : "-" + Integer.toHexString(base.hashCode()))
        + "-"
        + part;
  }

  /** Returns the job that writes the parts beside a manifest. */
  public TranscodeSpec job(Path manifest) {
    List<TargetSpec> targets = new ArrayList<>();
    parts.forEach(
        (part, mapping) -> {
          boolean cues = part.type() == MediaType.SUBTITLE;
          OutputSpec file =
              OutputSpec.of(OutputSpec.Kind.FILE, output.name())
                  .withPath(
                      manifest
                          .resolveSibling(part.folder())
                          .resolve(cues ? Part.CUES : Part.PLAYLIST))
                  .withFormat(cues ? "webvtt" : "hls");
          // Each muxer would otherwise delay its own stream by what that has before zero.
          Map<String, String> options =
              Map.of(
                  "hls_segment_type",
                  "fmp4",
                  "hls_time",
                  ladder.segment() + "us",
                  "hls_fmp4_init_filename",
                  Part.HEADER,
                  "avoid_negative_ts",
                  "disabled");
          TargetSpec target =
              TargetSpec.DEFAULT
                  .withOutput(cues ? file : file.withOptions(options))
                  .withMappings(List.of(mapping));
          // The first part alone reports the file's tags and chapters as lost.
          targets.add(
              targets.isEmpty() ? target : target.withDropsTags(true).withChapters(List.of()));
        });
    return job.withWantsAll(true).withTargets(List.copyOf(targets));
  }

  /** Like {@link #job}, and makes the folders. */
  public TranscodeSpec staged(Path manifest) throws IOException {
    for (Part part : parts.keySet()) {
      Files.createDirectories(manifest.resolveSibling(part.folder()));
    }
    return job(manifest);
  }

  /** Returns how many segments each part has. */
  public List<Integer> writeManifest(Path manifest) throws IOException {
    List<WrittenPart> written = new ArrayList<>();
    for (Part part : parts.keySet()) {
      written.add(
          WrittenPart.read(
              part, requireNonNull(manifest.getParent()), length / 1e6, output.name()));
    }
    if (output.extension().equals("mpd")) {
      DashManifest.write(manifest, written);
    } else {
      HlsPlaylists.write(manifest, written);
    }
    return written.stream().map(part -> part.segments().size()).toList();
  }

  /** Removes the segments that a longer ladder has left in the parts' folders. */
  public void removeSurplus(Path manifest, List<Integer> segments) throws IOException {
    Iterator<Integer> counts = segments.iterator();
    for (Part part : parts.keySet()) {
      int number = counts.next();
      while (output.overwrite()
          && Files.deleteIfExists(
              manifest
                  .resolveSibling(part.folder())
                  .resolve(Part.segment(Integer.toString(number))))) {
        number++;
      }
    }
  }

  /** Returns what the whole ladder lacks, of what its parts do. */
  public List<Loss> losses(List<Loss> ofParts) {
    Set<String> said = new HashSet<>();
    return Stream.concat(losses.stream(), ofParts.stream())
        .filter(
            loss ->
                !IN_MANIFEST.contains(loss.reason())
                    && !(loss.reason() == Loss.Reason.TAG && loss.source().isPresent())
                    && said.add(loss.message()))
        .toList();
  }
}
