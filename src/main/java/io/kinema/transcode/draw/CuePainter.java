package io.kinema.transcode.draw;

import io.kinema.core.Loss;
import io.kinema.core.Size;
import io.kinema.internal.Closing;
import io.kinema.internal.Losses;
import io.kinema.internal.container.Damage;
import io.kinema.internal.graph.PictureCorrection;
import io.kinema.internal.media.IndexedBitmap;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Pixels;
import io.kinema.internal.media.Subtitle;
import java.awt.Rectangle;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Draws cues for a video of some size: text in its styles, and bitmaps as they are. */
public final class CuePainter {
  /** Up to this width a screen is DVD's or television's, with pixels shaped like the video's. */
  private static final int WIDEST_ANAMORPHIC_SCREEN = 720;

  private final AssScript script;
  private final Size video;
  private final Size original;
  private final Damage losses;
  private final @Nullable Typesetter typesetter;
  private final Set<String> leftOut = new TreeSet<>();
  private boolean used;

  /**
   * {@code original} is the video's size before any edit. Bitmap subtitles have an empty header,
   * and need no font.
   */
  public CuePainter(String header, Size video, Size original, Damage losses) {
    this.video = video;
    this.original = original;
    this.losses = losses;
    script = new AssScript(header, video);
    typesetter = header.contains("[") ? new Typesetter(losses) : null;
  }

  /**
   * A part of a cue.
   *
   * @param layer higher ones lie on top
   * @param takesRoom whether later text of its layer makes way for it
   */
  public record Drawn(Sprite sprite, int layer, boolean takesRoom) implements AutoCloseable {
    @Override
    public void close() {
      sprite.close();
    }
  }

  /**
   * Returns parts that the caller closes. Unless it has a place of its own, text makes way for what
   * is {@code shown} on its layer, and any cue for the {@code reserved} boxes.
   */
  public List<Drawn> draw(Subtitle cue, Size screen, List<Drawn> shown, List<Rectangle> reserved) {
    used = true;
    return Closing.collect(
        parts -> {
          cue.bitmaps().forEach(bitmap -> parts.add(new Drawn(draw(bitmap, screen), 0, true)));
          moveTogether(parts, reserved);
          for (String line : cue.styled()) {
            AssEvent event = new AssEvent(line, script);
            leftOut.addAll(event.leftOut);
            if (!event.runs.isEmpty()) {
              List<Rectangle> taken = new ArrayList<>(reserved);
              Stream.concat(shown.stream(), parts.stream())
                  .filter(other -> other.takesRoom && other.layer == event.layer)
                  .forEach(other -> taken.add(other.sprite.bounds()));
              parts.add(new Drawn(draw(event, taken), event.layer, Double.isNaN(event.x)));
            }
          }
        });
  }

  private void moveTogether(List<Drawn> bitmaps, List<Rectangle> reserved) {
    Stream<Rectangle> boxes = bitmaps.stream().map(part -> part.sprite.bounds());
    Rectangle all = boxes.reduce(Rectangle::union).orElseGet(Rectangle::new);
    int shift = clearTop(all, all.getCenterY() > video.height() / 2.0, reserved) - all.y;
    for (int i = 0; i < bitmaps.size(); i++) {
      Sprite old = bitmaps.get(i).sprite;
      bitmaps.set(i, new Drawn(new Sprite(old.picture(), old.x(), old.y() + shift), 0, true));
    }
  }

  private Sprite draw(IndexedBitmap bitmap, Size screen) {
    double scaleX = (double) video.width() / screen.width();
    double scaleY =
        screen.width() > WIDEST_ANAMORPHIC_SCREEN
            ? scaleX
            : (double) video.width() * original.height() / original.width() / screen.height();
    Size size = OverlayPicture.scaled(bitmap.size, scaleX, scaleY).fitInside(video);
    double middle = (bitmap.y + bitmap.size.height() / 2.0) * video.height() / screen.height();
    try (NativeFrame indexed = bitmap.toFrame()) {
      return new Sprite(
          PictureCorrection.toRgb(size, Pixels.RGBA).apply(indexed),
          inside(bitmap.x * scaleX, video.width() - size.width()),
          inside(middle - size.height() / 2.0, video.height() - size.height()));
    }
  }

  private static int inside(double place, int most) {
    return (int) Math.max(0, Math.min(most, Math.round(place)));
  }

  private Sprite draw(AssEvent event, List<Rectangle> taken) {
    double room = Math.max(video.width() / 4.0, video.width() - event.left - event.right);
    TextBlock block =
        (typesetter != null ? typesetter : new Typesetter(losses)).set(event.runs, room);
    Anchor anchor = event.anchor;
    boolean placed = !Double.isNaN(event.x);
    double x = placed ? event.x : event.left + anchor.x() * room;
    double y =
        placed ? event.y : event.vertical + anchor.y() * (video.height() - 2 * event.vertical);
    int left = (int) Math.round(x - anchor.x() * block.width());
    int top = (int) Math.round(y - anchor.y() * block.height());
    if (!placed) {
      Rectangle box = new Rectangle(left, top, block.width(), block.height());
      top = clearTop(box, anchor.y() == 1, taken);
    }
    Sprite drawn = block.draw(anchor.x(), video);
    return new Sprite(drawn.picture(), left + drawn.x(), top + drawn.y());
  }

  /** Returns the top at which a box clears the others, or its own if that would be off screen. */
  private int clearTop(Rectangle wanted, boolean upwards, List<Rectangle> taken) {
    Rectangle box = new Rectangle(wanted);
    List<Rectangle> inOrder = new ArrayList<>(taken);
    inOrder.sort(Comparator.comparingInt(each -> upwards ? -each.y : each.y));
    for (Rectangle other : inOrder) {
      if (box.intersects(other)) {
        box.y = upwards ? other.y - box.height : other.y + other.height;
      }
    }
    return box.getCenterY() < 0 || box.getCenterY() > video.height() ? wanted.y : box.y;
  }

  /** Reports what the cues asked for in vain, or that there were none. */
  public void report() {
    if (!used) {
      losses.note(
          Loss.Reason.TRACK, "No subtitles are burnt in: not one cue falls within the clip");
    }
    if (!leftOut.isEmpty()) {
      String message =
          "The burnt-in subtitles lack these ASS effects, which only libass draws: "
              + String.join(", ", leftOut);
      losses.note(Losses.ofNames(Loss.Reason.STYLE, List.copyOf(leftOut), message));
    }
  }
}
