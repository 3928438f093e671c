package io.kinema.examples.viewer;

import io.kinema.Media;
import io.kinema.core.MediaException;
import io.kinema.core.Size;
import io.kinema.track.VideoReader;
import io.kinema.transcode.Running;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;
import javafx.application.Platform;
import javafx.geometry.Insets;
import javafx.geometry.Pos;
import javafx.scene.control.Button;
import javafx.scene.control.Label;
import javafx.scene.control.Slider;
import javafx.scene.image.ImageView;
import javafx.scene.layout.HBox;
import javafx.scene.layout.StackPane;
import javafx.scene.layout.VBox;
import org.jspecify.annotations.Nullable;

/**
 * A picture, a filmstrip, a slider, and buttons that export a part. For JavaFX's thread; it decodes
 * on another.
 */
final class Viewer implements AutoCloseable {
  private static final Size PICTURE = Size.of(640, 360);
  private static final int TILES = 8;

  final ImageView picture = new ImageView();
  final HBox filmstrip = new HBox();
  final Slider position = new Slider(0, 0, 0);
  final Button markStart = new Button("Start here");
  final Button markEnd = new Button("End here");
  final Button export = new Button("Export\u2026");
  final Label status = new Label();
  final VBox root;

  private final Path file;
  private final BlockingQueue<Duration> wanted = new LinkedBlockingQueue<>();
  private final Thread decoder = new Thread(this::decode, "decoder");
  private Duration start = Duration.ZERO;
  private Duration end = Duration.ZERO;
  private @Nullable Running job;

  Viewer(Path file, Supplier<Optional<Path>> askWhereToSave) {
    this.file = file;
    StackPane stage = new StackPane(picture);
    stage.setMinSize(PICTURE.width(), PICTURE.height());
    stage.setStyle("-fx-background-color: black");
    filmstrip.setMinHeight((double) PICTURE.height() / TILES);
    HBox buttons = new HBox(8, markStart, markEnd, export);
    buttons.setAlignment(Pos.CENTER);
    status.setMaxWidth(PICTURE.width());
    root = new VBox(8, stage, filmstrip, position, buttons, status);
    root.setPadding(new Insets(8));

    position
        .valueProperty()
        .addListener(
            changed -> {
              // Only the latest position is worth decoding.
              wanted.clear();
              wanted.add(time());
            });
    markStart.setOnAction(event -> select(time(), end));
    markEnd.setOnAction(event -> select(start, time()));
    export.setOnAction(event -> askWhereToSave.get().ifPresent(this::export));
    export.setDisable(true);
    decoder.setDaemon(true);
    decoder.start();
  }

  private Duration time() {
    return Duration.ofMillis(Math.round(position.getValue()));
  }

  private void select(Duration from, Duration until) {
    start = from;
    end = until;
    export.setDisable(start.compareTo(end) >= 0);
    status.setText(
        String.format(
            Locale.ROOT,
            "From %.2f s to %.2f s",
            start.toMillis() / 1000.0,
            end.toMillis() / 1000.0));
  }

  private void decode() {
    try (VideoReader video = Media.video(file)) {
      Duration length = video.duration();
      Size shape = video.info().video().orElseThrow().displaySize();
      Screen screen = new Screen(shape.fitInside(PICTURE), picture);
      screen.show(video, Duration.ZERO);
      for (int tile = 0; tile < TILES; tile++) {
        Duration time = length.multipliedBy(2L * tile + 1).dividedBy(2 * TILES);
        ImageView view = new ImageView();
        new Screen(
                shape.fitInside(Size.of(PICTURE.width() / TILES, PICTURE.height() / TILES)), view)
            .show(video, time);
        Platform.runLater(() -> addTile(view, time));
      }
      Platform.runLater(
          () -> {
            position.setMax((double) length.toMillis());
            select(Duration.ZERO, length);
          });
      while (true) {
        screen.show(video, wanted.take());
      }
    } catch (MediaException failure) {
      tell(String.valueOf(failure.getMessage()));
    } catch (InterruptedException closed) {
      // The window is gone.
    }
  }

  private void addTile(ImageView view, Duration time) {
    StackPane tile = new StackPane(view);
    tile.setMinWidth((double) PICTURE.width() / TILES);
    tile.setOnMouseClicked(event -> position.setValue((double) time.toMillis()));
    filmstrip.getChildren().add(tile);
  }

  /** The save dialog has asked about replacing a file already. */
  private void export(Path target) {
    if (job != null) {
      job.cancel();
    }
    job =
        Media.convert(file)
            .from(start)
            .until(end)
            .overwrite()
            .onProgress(progress -> tell("Exporting: " + progress))
            .start(target);
    var unused =
        job.toFuture()
            .whenComplete(
                (result, failure) ->
                    tell(
                        failure == null
                            ? "Saved " + target.getFileName() + ": " + result
                            : String.valueOf(failure.getMessage())));
  }

  private void tell(String text) {
    Platform.runLater(() -> status.setText(text));
  }

  @Override
  public void close() {
    decoder.interrupt();
    if (job != null) {
      job.cancel();
    }
  }
}
