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
import io.kinema.internal.Losses;
import io.kinema.internal.Times;
import io.kinema.internal.io.OutputSpec;
import io.kinema.internal.text.PresetFile;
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
import java.util.Set;
import java.util.stream.Stream;

/** A ladder as one job, with an output for each rendition and track, that decodes only once. */
public final class LadderPlan {
  /** What the manifest carries, although the segments do not. */
  private static final Set<Loss.Reason> IN_MANIFEST =
      Set.of(Loss.Reason.LANGUAGE, Loss.Reason.FLAG);

  /** Phones and televisions need not decode more. */
  private static final int HIGHEST_SAMPLE_RATE = 48_000;

  private final TranscodeSpec job;
  private final LadderSpec ladder;
  private final OutputSpec output;
  private final EditPlan edits;
  private final Map<Part, TargetSpec.Mapping> parts = new LinkedHashMap<>();
  private final List<Loss> losses = new ArrayList<>();

  public LadderPlan(TranscodeSpec job, LadderSpec ladder, List<MediaInfo> inputs) {
    this.job = job;
    this.ladder = ladder;
    output = requireNonNull(job.target().output());
    edits = new EditPlan(job, inputs);
    List<StreamRef> usable =
        edits.streams().stream()
            .filter(ref -> Codec.findDecoder(ref.info().codec()).isPresent())
            .toList();
    Optional<StreamInfo> video =
        inputs.get(0).best(MediaType.VIDEO).filter(stream -> stream.video().isPresent());
    video.ifPresent(stream -> addVideo(new StreamRef(0, stream)));
    addTracks(usable.stream().filter(ref -> ref.info().audio().isPresent()).toList());
    if (parts.isEmpty()) {
      throw new InvalidMediaException(
          "Cannot write %s: %s has neither picture nor sound that can be decoded"
              .formatted(output.name(), inputs.get(0).name()));
    }
    addTracks(
        usable.stream()
            .filter(ref -> ref.type() == MediaType.SUBTITLE && !ref.isPictureSubtitles())
            .toList());
  }

  private static EncodingSpec encoding(String codec) {
    return EncodingSpec.ENCODE.withEncoder(EncoderSettings.DEFAULT.withCodec(codec));
  }

  private void add(Part part, StreamRef source, EncodingSpec encoding) {
    parts.put(part, new TargetSpec.Mapping(source.toString(), encoding));
  }

  private void addVideo(StreamRef video) {
    Size picture = edits.picture().orElseThrow();
    StreamEdits edited = edits.of(video);
    Rational average = edited.clock().speed() == 1 ? video.facts().averageRate() : Times.UNKNOWN;
    Rational rate = Renditions.frameRate(edited.frameRate(), average);
    List<Duration> starts = new ArrayList<>();
    // A very short last segment would be mostly its key frame, and raise the stated bandwidth.
    for (long time = 0; time < edits.length() - ladder.segment() / 2; time += ladder.segment()) {
      starts.add(Times.duration(Times.ceil(time, Times.MICROS, rate.inverse()), rate.inverse()));
    }
    KeyFrames keys = KeyFrames.NONE.withTimes(Immutable.with(starts, Duration.ZERO));
    EncodingSpec base =
        encoding("h264").withFrameRate(rate).withKeyFrames(keys.withExclusive(true));
    Quality quality = EncoderTraits.of(Codec.encoder("h264")).quality();
    String gop = Long.toString((long) Math.ceil(2 * rate.toDouble() * ladder.segment() / 1e6) + 1);
    for (Renditions.Rung rung : Renditions.choose(picture, ladder.renditions())) {
      Map<String, String> options = rung.bitRate() > 0 ? quality.atRate(rung.bitRate()) : Map.of();
      long most = Renditions.ceiling(rung.size(), rate);
      EncoderSettings settings =
          base.encoder()
              .withFit(rung.box())
              .withOptions(Immutable.with(options, "g", gop))
              .withCeiling(new EncoderSettings.Ceiling(most, 5 * ladder.segment() / 1e6));
      String name = rung.size().toString();
      Part part =
          new Part(MediaType.VIDEO, folder(name), name, Optional.empty(), Set.of(), rate, null);
      add(part, video, base.withEncoder(settings));
    }
    for (LadderSpec.Rendition named : ladder.renditions()) {
      Size box = Renditions.box(picture, named.lines());
      if (box.width() > picture.width() + 2 && box.height() > picture.height() + 2) {
        String message =
            "%s has no rendition of %s lines: the picture is only %s, and is never enlarged"
                .formatted(output.name(), named.lines(), picture);
        losses.add(new Loss(Loss.Reason.RESOLUTION, message));
      }
    }
  }

  private void addTracks(List<StreamRef> tracks) {
    Optional<StreamRef> first =
        tracks.stream()
            .filter(ref -> ref.info().dispositions().contains(Disposition.DEFAULT))
            .filter(ref -> ref.input() == 0 || ref.type() == MediaType.AUDIO)
            .findFirst()
            .or(() -> tracks.stream().filter(ref -> ref.type() == MediaType.AUDIO).findFirst());
    Set<String> names = new HashSet<>();
    for (StreamRef ref : tracks) {
      int number = tracks.indexOf(ref) + 1;
      String given = edits.language(ref);
      Optional<String> language =
          (given.isEmpty() ? ref.info().language() : Optional.of(given)).flatMap(Languages::forWeb);
      String kind = ref.type() == MediaType.AUDIO ? "Audio" : "Subtitles";
      Optional<Locale> locale = language.map(Locale::forLanguageTag);
      Optional<String> title = ref.info().tag("title").filter(text -> !text.isBlank());
      String name = title.or(() -> locale.map(own -> own.getDisplayName(own))).orElse(kind);
      while (!names.add(Escape.playlistValue(name))) {
        name += " " + number;
      }
      Set<Disposition> flags = new HashSet<>(ref.info().dispositions());
      flags.remove(Disposition.DEFAULT);
      first.filter(ref::equals).ifPresent(chosen -> flags.add(Disposition.DEFAULT));
      String folder = folder(kind.toLowerCase(Locale.ROOT) + "-" + number);
      Part part = new Part(ref.type(), folder, name, language, flags, Times.UNKNOWN, null);
      if (ref.type() == MediaType.AUDIO) {
        addSound(part, ref);
      } else {
        add(part, ref, encoding("webvtt"));
      }
    }
  }

  /** Surround sound is offered twice: mixed down for every device, and as it is. */
  private void addSound(Part part, StreamRef ref) {
    EncodingSpec aac = encoding("aac");
    if (ref.facts().sampleRate() > HIGHEST_SAMPLE_RATE) {
      aac = aac.withEncoder(aac.encoder().withSampleRate(HIGHEST_SAMPLE_RATE));
      String message =
          "The audio of %s is resampled from %s to %s Hz in %s, so that every device plays it"
              .formatted(ref, ref.facts().sampleRate(), HIGHEST_SAMPLE_RATE, output.name());
      losses.add(Losses.ofSource(Loss.Reason.SAMPLE_RATE, ref.toString(), message));
    }
    if (ref.facts().channels() > 2) {
      add(part, ref, aac.withEncoder(aac.encoder().withLayout("stereo")));
      add(part.inSurround(), ref, aac);
    } else {
      add(part, ref, aac);
    }
  }

  /**
   * Folders carry the manifest's name, so that ladders can lie side by side, in characters that are
   * safe in every URL and pattern.
   */
  private String folder(String part) {
    String base = output.fileName().replaceFirst("\\.[^.]*$", "");
    String plain = base.replaceAll("[^A-Za-z0-9_.-]|^\\.", "_");
    String hash = plain.equals(base) ? "" : "-" + Integer.toHexString(base.hashCode());
    return plain + hash + "-" + part;
  }

  /** Returns the job that writes the parts beside a manifest. */
  public TranscodeSpec job(Path manifest) {
    List<TargetSpec> targets = new ArrayList<>();
    for (Map.Entry<Part, TargetSpec.Mapping> part : parts.entrySet()) {
      TargetSpec target =
          TargetSpec.DEFAULT
              .withOutput(file(part.getKey(), manifest))
              .withMappings(List.of(part.getValue()));
      // The first part alone reports the file's tags and chapters as lost.
      targets.add(targets.isEmpty() ? target : target.withDropsTags(true).withChapters(List.of()));
    }
    return job.withWantsAll(true).withTargets(List.copyOf(targets));
  }

  private OutputSpec file(Part part, Path manifest) {
    Path folder = manifest.resolveSibling(part.folder());
    OutputSpec file = OutputSpec.of(OutputSpec.Kind.FILE, output.name());
    if (part.type() == MediaType.SUBTITLE) {
      return file.withPath(folder.resolve(Part.CUES)).withFormat("webvtt");
    }
    // Each muxer would otherwise delay its own stream by what that has before zero.
    Map<String, String> options =
        PresetFile.inline(
            "hls_segment_type=fmp4 hls_time=%sus hls_fmp4_init_filename=%s avoid_negative_ts=disabled"
                .formatted(ladder.segment(), Part.HEADER));
    return file.withPath(folder.resolve(Part.PLAYLIST)).withFormat("hls").withOptions(options);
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
    Path root = requireNonNull(manifest.getParent());
    for (Part part : parts.keySet()) {
      written.add(WrittenPart.read(part, root, edits.length() / 1e6, output.name()));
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
      Path folder = manifest.resolveSibling(part.folder());
      int number = counts.next();
      while (output.overwrite()
          && Files.deleteIfExists(folder.resolve(Part.segment(Integer.toString(number))))) {
        number++;
      }
    }
  }

  /** Returns the whole ladder's losses, given those of its parts. */
  public List<Loss> losses(List<Loss> ofParts) {
    Set<String> said = new HashSet<>();
    return Stream.concat(losses.stream(), ofParts.stream())
        .filter(loss -> !IN_MANIFEST.contains(loss.reason()))
        .filter(loss -> loss.reason() != Loss.Reason.TAG || loss.source().isEmpty())
        .filter(loss -> said.add(loss.message()))
        .toList();
  }
}
