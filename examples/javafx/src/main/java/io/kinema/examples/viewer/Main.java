package io.kinema.examples.viewer;

import java.io.File;
import java.nio.file.Path;
import java.util.Optional;
import javafx.application.Platform;
import javafx.scene.Scene;
import javafx.stage.FileChooser;
import javafx.stage.Stage;

/** Opens a window on the file that is named, or asks for one. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    Platform.startup(
        () -> {
          Stage window = new Stage();
          File file =
              args.length > 0 && !args[0].isEmpty()
                  ? new File(args[0])
                  : new FileChooser().showOpenDialog(window);
          if (file == null) {
            Platform.exit();
            return;
          }
          Viewer viewer = new Viewer(file.toPath(), () -> askWhereToSave(window));
          window.setTitle(file.getName());
          window.setScene(new Scene(viewer.root));
          window.setOnHidden(event -> viewer.close());
          window.show();
        });
  }

  private static Optional<Path> askWhereToSave(Stage window) {
    FileChooser chooser = new FileChooser();
    chooser.setInitialFileName("trimmed.mp4");
    return Optional.ofNullable(chooser.showSaveDialog(window)).map(File::toPath);
  }
}
