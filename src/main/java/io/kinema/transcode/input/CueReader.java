package io.kinema.transcode.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kinema.core.Loss;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Losses;
import io.kinema.internal.container.Damage;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Subtitle;
import io.kinema.track.source.Cues;
import io.kinema.transcode.draw.VttStyling;
import io.kinema.transcode.flow.Item;
import io.kinema.transcode.plan.Job;
import io.kinema.transcode.plan.SourceSpec;
import io.kinema.transcode.plan.StreamRef;
import io.kinema.transcode.step.CueFeed;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one subtitle stream on a timeline of its own. So a cue is at hand before its first frame,
 * wherever the file stores it.
 */
public final class CueReader implements CueFeed {
  private final Timeline timeline;
  private final Cues cues;
  private final Size usualScreen;
  private final Deque<Subtitle> ready = new ArrayDeque<>();
  private final boolean webVtt;
  private final Damage losses;
  private boolean ended;

  public CueReader(Job job, SourceSpec source, StreamRef ref, Size usualScreen, Damage losses) {
    this.usualScreen = usualScreen;
    this.losses = losses;
    webVtt = ref.info().codec().equals("webvtt");
    cues = new Cues(ref.info(), Map.of(), losses);
    timeline = Closing.onFailure(cues, () -> Timeline.open(job, source));
    Closing.runOrClose(this, () -> timeline.begin(Set.of(ref.stream()), Set.of()));
  }

  @Override
  public @Nullable Subtitle next() {
    while (ready.isEmpty() && !ended) {
      try (Item item = timeline.next()) {
        ended = item == null;
        if (item == null) {
          ready.addAll(cues.finish());
        } else if (item.isData()) {
          ready.addAll(webVtt ? decodeStyled(item.packet()) : cues.decode(item.packet()));
        }
      }
    }
    return ready.poll();
  }

  private List<Subtitle> decodeStyled(NativePacket packet) {
    String text = new String(packet.data(), UTF_8);
    for (String name : VttStyling.leftOut(text, packet.cueSettings())) {
      String message =
          "The burnt-in subtitles lack the WebVTT styling %s: Kinema does not draw that"
              .formatted(name);
      losses.note(Losses.ofNames(Loss.Reason.STYLE, List.of(name), message));
    }
    try (NativePacket marked = packet.withData(VttStyling.markColours(text).getBytes(UTF_8))) {
      return cues.decode(marked).stream().map(cue -> restyled(cue, packet.cueSettings())).toList();
    }
  }

  private static Subtitle restyled(Subtitle cue, String settings) {
    Stream<String> events = cue.styled().stream().map(event -> VttStyling.restyle(event, settings));
    return new Subtitle(cue.start(), cue.end(), events.toList(), List.of());
  }

  @Override
  public String header() {
    return cues.decoder().header();
  }

  @Override
  public Size screen() {
    return cues.decoder().screen().orElse(usualScreen);
  }

  @Override
  public void close() {
    Closing.all(cues, timeline);
  }
}
