package io.kinema.transcode.edit;

import io.kinema.core.MediaType;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.transcode.draw.CuePainter;
import io.kinema.transcode.step.CueFeed;
import io.kinema.transcode.step.Painter;
import io.kinema.transcode.step.SubtitleLayer;
import io.kinema.transcode.step.SubtitleLayer.Reserved;
import io.kinema.transcode.timing.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Draws the subtitles of a {@code track} of the clip, or without one those of a file. */
public record BurntSubtitles(@Nullable String track) implements EditSpec.OfPicture {
  @Override
  public String noun() {
    return "burnt-in subtitles";
  }

  @Override
  public Set<EditTrait> traits() {
    return track == null
        ? Set.of(EditTrait.DRAWS, EditTrait.READS_FILE, EditTrait.FILE_FOLLOWS_CLIP)
        : Set.of(EditTrait.DRAWS, EditTrait.READS_CLIP);
  }

  @Override
  public Optional<String> whyUnfit(ClipState clip) {
    return Optional.empty();
  }

  @Override
  public void addSteps(VideoChain video, PlannedEdit planned) {
    ClipState clip = planned.clip();
    CueFeed cues = video.resources().cues(planned.input(), planned.stream());
    Closing.runOrClose(
        cues,
        () -> {
          Size original = video.edits().steps().get(0).clip().picture();
          CuePainter painter =
              new CuePainter(cues.header(), clip.picture(), original, video.resources().losses());
          video.add(
              new Painter(new SubtitleLayer(cues, clip.clock(), painter, textBoxes(video, clip))));
        });
  }

  /** Returns where other edits write, earlier or later, on a picture of the same size. */
  private static List<Reserved> textBoxes(VideoChain video, ClipState clip) {
    List<Reserved> boxes = new ArrayList<>();
    for (PlannedEdit other : video.edits().steps()) {
      if (other.clip().picture().equals(clip.picture())) {
        // With a cut or a change of speed between the two, the text's times are on another clock.
        boolean sameClock = other.clip().clock().equals(clip.clock());
        Optional<Reserved> text = other.edit().textBox(video.resources(), other.clip());
        text.ifPresent(own -> boxes.add(sameClock ? own : new Reserved(own.box(), Span.ALL)));
      }
    }
    return boxes;
  }

  @Override
  public int chooseStreams(StreamChoice streams) {
    int stream = streams.pick(MediaType.SUBTITLE, track);
    streams.drop(stream, "it is burnt into the picture");
    return stream;
  }
}
