package io.kinema.command.program;

import static io.kinema.core.MediaType.AUDIO;
import static io.kinema.core.MediaType.DATA;
import static io.kinema.core.MediaType.SUBTITLE;
import static io.kinema.core.MediaType.VIDEO;

import io.kinema.codec.Codec;
import io.kinema.core.Disposition;
import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.format.StreamInfo;
import io.kinema.format.access.Infos;
import io.kinema.internal.Settings;
import io.kinema.internal.container.OutputFormat;
import io.kinema.internal.io.Protocols;
import io.kinema.internal.media.Parameters;
import io.kinema.transcode.plan.ComplexGraph;
import io.kinema.transcode.plan.Origin;
import io.kinema.transcode.plan.StreamRef;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses the streams of one output: by {@code -map}, or else as the ffmpeg program would. */
record Mapping(
    Arguments arguments,
    Section flags,
    List<MediaInfo> inputs,
    OutputFormat format,
    @Nullable ComplexGraph graph) {
  /** The flags that leave a type out. */
  private static final Map<MediaType, String> OFF =
      Map.of(VIDEO, "vn", AUDIO, "an", SUBTITLE, "sn", DATA, "dn");

  List<MappedStream> choose(boolean isFirstOutput) {
    OFF.values().forEach(flags::isOn);
    List<Origin> chosen = new ArrayList<>();
    ComplexGraph.outputs(graph).stream()
        .filter(pad -> isFirstOutput && pad.label().isEmpty())
        .forEach(chosen::add);
    flags.all("map").forEach(map -> map(map.value(), chosen));
    if (flags.all("map").isEmpty()) {
      for (MediaType type : List.of(VIDEO, AUDIO, SUBTITLE)) {
        if (chosen.stream().noneMatch(origin -> origin.type() == type)) {
          automatic(type).ifPresent(chosen::add);
        }
      }
    }
    for (Section.Setting attach : flags.all("attach")) {
      chosen.add(new Origin.AttachedFile(Protocols.file(attach.value())));
    }
    return chosen.stream().map(MappedStream::new).toList();
  }

  private void map(String text, List<Origin> chosen) {
    if (text.startsWith("[")) {
      chosen.add(ComplexGraph.output(graph, text));
      return;
    }
    String specifier = StreamRef.ofFirstInput(text.replaceFirst("^-", ""));
    List<StreamRef> matches = StreamRef.select(specifier.replaceFirst(":?\\?$", ""), inputs);
    if (text.startsWith("-")) {
      chosen.removeAll(matches);
    } else {
      boolean valid = !matches.isEmpty() || text.endsWith("?");
      Settings.require(valid, "-map %s matches no stream; a trailing ? makes that no error", text);
      matches.stream().filter(this::isAllowed).forEach(chosen::add);
    }
  }

  private boolean isAllowed(StreamRef ref) {
    MediaType type = ref.type();
    if (type == MediaType.UNKNOWN && !arguments.global.isOn("copy_unknown")) {
      if (arguments.global.isOn("ignore_unknown")) {
        return false;
      }
      throw new UnsupportedMediaException(
          "Stream %s is of no known type; -ignore_unknown leaves it out, and -copy_unknown copies it"
              .formatted(ref));
    }
    String off = OFF.get(type);
    return off == null || (!flags.isOn(off) && !arguments.inputs.get(ref.input()).isOn(off));
  }

  private Optional<StreamRef> automatic(MediaType type) {
    Stream<StreamRef> candidates =
        StreamRef.all(inputs).stream().filter(ref -> ref.type() == type && isAllowed(ref));
    Optional<String> usual = format.defaultCodec(type);
    if (type != SUBTITLE) {
      boolean onlyCovers = type == VIDEO && format.takesOnlyCovers();
      return usual.isEmpty()
          ? Optional.empty()
          : candidates
              .filter(ref -> !onlyCovers || ref.info().isCoverArt())
              .max(Comparator.comparingLong(ref -> score(ref.info(), onlyCovers)));
    }
    if (flags.codecFor("s").isPresent()) {
      return candidates.findFirst();
    }
    return usual
        .flatMap(Codec::findEncoder)
        .flatMap(encoder -> candidates.filter(ref -> ref.suits(encoder)).findFirst());
  }

  /**
   * The largest picture or the most channels, with a bonus for being the default and a larger one
   * for having packets.
   */
  private static long score(StreamInfo stream, boolean onlyCovers) {
    Parameters facts = Infos.parameters(stream);
    long size = stream.type() == VIDEO ? (long) facts.width() * facts.height() : facts.channels();
    long asDefault = stream.dispositions().contains(Disposition.DEFAULT) ? 5_000_000 : 0;
    return stream.isCoverArt() && !onlyCovers ? 1 : size + asDefault + (size > 0 ? 100_000_000 : 0);
  }
}
