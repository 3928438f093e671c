package io.kinema.examples.uploads;

import io.kinema.Media;
import io.kinema.core.ImageFormat;
import io.kinema.core.Limits;
import io.kinema.io.Input;
import io.kinema.thumbnail.Thumbnail;
import io.kinema.worker.WorkerPool;
import java.io.InputStream;
import java.time.Duration;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** Answers a request's body with its thumbnail, and keeps nothing. */
@RestController
class Thumbnails {
  private final WorkerPool quickWorkers;
  private final boolean inProcess;

  Thumbnails(WorkerPool quickWorkers, @Value("${thumbnails.in-process:false}") boolean inProcess) {
    this.quickWorkers = quickWorkers;
    this.inProcess = inProcess;
  }

  @PostMapping("/thumbnail")
  ResponseEntity<byte[]> of(InputStream body) {
    Input input = Input.of(body).limits(Limits.forUploads()).timeout(Duration.ofSeconds(30));
    Thumbnail job = inProcess ? Media.thumbnail(input) : quickWorkers.thumbnail(input);
    return ResponseEntity.ok()
        .header("Content-Type", ImageFormat.JPEG.mimeType())
        .body(job.fit(320, 320).asBytes(ImageFormat.JPEG));
  }
}
