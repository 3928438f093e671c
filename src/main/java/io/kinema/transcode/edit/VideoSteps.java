package io.kinema.transcode.edit;

import static java.util.Objects.requireNonNull;

import io.kinema.core.Orientation;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Times;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.DisplayMatrix;
import io.kinema.transcode.draw.CuePainter;
import io.kinema.transcode.draw.OverlayPicture;
import io.kinema.transcode.draw.Sprite;
import io.kinema.transcode.timing.Span;
import io.kinema.transcode.timing.TimeMap;
import java.util.ArrayList;
import java.util.List;

/** Turns the edits of a video into the steps that do them. */
public final class VideoSteps {
  private static final String FLAT = ",sidedata=delete:SPHERICAL,sidedata=delete:STEREO3D";

  private VideoSteps() {}

  /** The caller links and closes them. */
  public static List<FrameStep> of(StreamEdits edits, Materials materials) {
    return Closing.collect(
        steps -> {
          RateWatch source =
              Times.isKnown(edits.statedRate()) ? new RateWatch(edits.statedRate()) : null;
          if (source != null) {
            steps.add(source);
          }
          if (edits.paints() || edits.reshapes()) {
            steps.add(new Filtering(new Refilter(new AsViewed(edits), materials::graph)));
          }
          if (!edits.steps().stream()
              .allMatch(
                  step ->
                      step.edit() instanceof EditSpec.Crop
                          || step.edit() instanceof EditSpec.Turn)) {
            steps.add(new ScreenTime());
          }
          edits.steps().forEach(step -> add(step, edits, materials, steps));
          if (edits.regular()) {
            steps.add(
                source == null
                    ? new Regrid(edits.frameRate())
                    : new Regrid(edits.frameRate(), source));
          }
        });
  }

  private static void add(Step step, StreamEdits all, Materials materials, List<FrameStep> steps) {
    EditSpec edit = step.edit();
    Size picture = requireNonNull(step.picture());
    if (edit.needsLength()) {
      steps.add(new LastFrameHold(step.length(), materials::isStopping));
    }
    if (edit instanceof EditSpec.Crop crop) {
      steps.add(
          new Filtering(
              frame ->
                  "crop=%s:%s:%s:%s:exact=1"
                          .formatted(crop.size().width(), crop.size().height(), crop.x(), crop.y())
                      + FLAT));
    } else if (edit instanceof EditSpec.Turn turn && turn.how() != Orientation.UPRIGHT) {
      steps.add(
          new Filtering(
              new Refilter(
                  frame ->
                      DisplayMatrix.filters(turn.how())
                          + FLAT
                          + ",format="
                          + frame.params().formatName(),
                  materials::graph)));
    } else if (edit instanceof EditSpec.Speed || edit instanceof EditSpec.Cut) {
      steps.add(new Retime(edit.after(TimeMap.SAME)));
    } else if (edit instanceof EditSpec.Fade fade) {
      long start = fade.in() ? 0 : step.length() - fade.length();
      steps.add(new Subdivide(new Span(start, start + fade.length())));
      steps.add(
          new Filtering(
              frame ->
                  "fade=t=%s:st=%sus:d=%sus"
                      .formatted(fade.in() ? "in" : "out", start, fade.length())));
    } else if (edit instanceof EditSpec.Paint paint) {
      steps.add(
          new Painter(
              new OverlayLayer(
                  OverlayPicture.draw(
                      paint.overlay(), materials.input(step.input()), picture, materials.losses()),
                  paint.during())));
    } else if (edit instanceof EditSpec.Burn) {
      CueFeed cues = materials.cues(step.input(), step.stream());
      steps.add(
          new Painter(
              Closing.onFailure(
                  cues,
                  () ->
                      new SubtitleLayer(
                          cues,
                          step.earlier(),
                          new CuePainter(
                              cues.header(),
                              picture,
                              requireNonNull(all.steps().get(0).picture()),
                              materials.losses()),
                          texts(step, all, materials)))));
    }
  }

  /**
   * Returns where text edits write, before or after these subtitles, on a picture of the same size.
   */
  private static List<SubtitleLayer.Reserved> texts(
      Step subtitles, StreamEdits all, Materials materials) {
    List<SubtitleLayer.Reserved> places = new ArrayList<>();
    Size picture = requireNonNull(subtitles.picture());
    for (Step step : all.steps()) {
      if (step.edit() instanceof EditSpec.Paint paint
          && paint.overlay().text() != null
          && picture.equals(step.picture())) {
        // With a cut or a change of speed between the two, the text's times are on another clock.
        Span during = step.earlier().equals(subtitles.earlier()) ? paint.during() : Span.ALL;
        try (Sprite text =
            OverlayPicture.draw(
                paint.overlay(), materials.input(step.input()), picture, materials.losses())) {
          places.add(new SubtitleLayer.Reserved(text.bounds(), during));
        }
      }
    }
    return places;
  }
}
