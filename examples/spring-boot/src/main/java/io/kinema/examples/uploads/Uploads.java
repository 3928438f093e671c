package io.kinema.examples.uploads;

import io.kinema.core.CancelledException;
import io.kinema.core.ImageFormat;
import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.Limits;
import io.kinema.core.MediaException;
import io.kinema.core.Result;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.format.MediaInfo;
import io.kinema.io.Input;
import io.kinema.transcode.Running;
import io.kinema.worker.WorkerPool;
import jakarta.annotation.PreDestroy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.util.FileSystemUtils;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.multipart.MultipartFile;
import org.springframework.web.server.ResponseStatusException;

/** Keeps uploads in a temporary folder for as long as the service runs. */
@RestController
@RequestMapping("/uploads")
class Uploads {
  /** {@code result} is there once the conversion is done. */
  record Status(UUID id, MediaInfo info, double fraction, @Nullable Result result) {}

  private record Upload(MediaInfo info, Running conversion) {}

  private final WorkerPool quickWorkers;
  private final WorkerPool conversionWorkers;
  private final Path folder;
  private final Map<UUID, Upload> uploads = new ConcurrentHashMap<>();

  Uploads(WorkerPool quickWorkers, WorkerPool conversionWorkers) throws IOException {
    this.quickWorkers = quickWorkers;
    this.conversionWorkers = conversionWorkers;
    folder = Files.createTempDirectory("uploads");
  }

  @PostMapping
  Status upload(@RequestParam MultipartFile file) throws IOException {
    UUID id = UUID.randomUUID();
    Path original = folder.resolve(id.toString());
    file.transferTo(original);
    Input input =
        Input.of(original)
            .named(String.valueOf(file.getOriginalFilename()))
            .limits(Limits.forUploads());
    try {
      MediaInfo info = quickWorkers.probe(input);
      Files.write(
          folder.resolve(id + ".jpg"),
          quickWorkers.thumbnail(input).fit(320, 320).asBytes(ImageFormat.JPEG));
      uploads.put(
          id,
          new Upload(
              info,
              conversionWorkers.convert(input).fit(1280, 720).start(folder.resolve(id + ".mp4"))));
    } catch (MediaException refused) {
      Files.delete(original);
      throw refused;
    }
    return status(id);
  }

  @GetMapping("/{id}")
  Status status(@PathVariable UUID id) {
    Upload upload = uploads.get(id);
    if (upload == null) {
      throw new ResponseStatusException(HttpStatus.NOT_FOUND);
    }
    Running job = upload.conversion();
    Result result = job.isDone() ? job.await() : null;
    return new Status(id, upload.info(), job.progress().fraction().orElse(0), result);
  }

  @GetMapping(path = "/{id}/thumbnail", produces = "image/jpeg")
  Resource thumbnail(@PathVariable UUID id) {
    return file(id + ".jpg");
  }

  @GetMapping(path = "/{id}/video", produces = "video/mp4")
  Resource video(@PathVariable UUID id) {
    return file(id + ".mp4");
  }

  private Resource file(String name) {
    if (!Files.exists(folder.resolve(name))) {
      throw new ResponseStatusException(HttpStatus.NOT_FOUND);
    }
    return new FileSystemResource(folder.resolve(name));
  }

  @ExceptionHandler
  ProblemDetail explain(MediaException failure) {
    Map<Class<?>, HttpStatus> statuses =
        Map.of(
            InvalidMediaException.class,
            HttpStatus.UNPROCESSABLE_ENTITY,
            UnsupportedMediaException.class,
            HttpStatus.UNSUPPORTED_MEDIA_TYPE,
            LimitExceededException.class,
            HttpStatus.PAYLOAD_TOO_LARGE,
            CancelledException.class,
            HttpStatus.SERVICE_UNAVAILABLE);
    return ProblemDetail.forStatusAndDetail(
        statuses.getOrDefault(failure.getClass(), HttpStatus.INTERNAL_SERVER_ERROR),
        failure.getMessage());
  }

  @PreDestroy
  void removeAll() throws IOException {
    uploads.values().forEach(upload -> upload.conversion().cancel());
    FileSystemUtils.deleteRecursively(folder);
  }
}
