package io.kinema.examples.spark;

import io.kinema.Media;
import io.kinema.core.CancelledException;
import io.kinema.core.ImageFormat;
import io.kinema.core.Limits;
import io.kinema.core.MediaException;
import io.kinema.format.MediaInfo;
import io.kinema.io.Input;
import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** What Kinema made of one file: a thumbnail or an error, and the probe if it got that far. */
final class Inspection {
  private static final int BOX = 320;

  final @Nullable MediaInfo info;
  final byte @Nullable [] jpeg;
  final @Nullable Exception error;

  private Inspection(@Nullable MediaInfo info, byte @Nullable [] jpeg, @Nullable Exception error) {
    this.info = info;
    this.jpeg = jpeg;
    this.error = error;
  }

  static Inspection of(InputFile file, Configuration conf) {
    Path path = new Path(file.uri());
    MediaInfo info = null;
    try (SeekableByteChannel channel =
        new HadoopChannel(FileSystems.of(path, conf).open(path), file.size())) {
      Input input = Input.of(channel).named(path.getName()).limits(Limits.forUploads());
      info = Media.probe(input);
      byte[] jpeg = Media.thumbnail(input).fit(BOX, BOX).asBytes(ImageFormat.JPEG);
      return new Inspection(info, jpeg, null);
    } catch (CancelledException e) {
      // Spark is stopping the task, which says nothing about the file.
      throw e;
    } catch (MediaException | IOException e) {
      return new Inspection(info, null, e);
    }
  }
}
