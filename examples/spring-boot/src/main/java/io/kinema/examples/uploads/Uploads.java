package io.kinema.examples.uploads;

import io.kinema.core.Limits;
import io.kinema.core.MediaException;
import io.kinema.core.Result;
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
import org.springframework.http.ResponseEntity;
import org.springframework.util.FileSystemUtils;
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
  record Receipt(UUID id, MediaInfo info, boolean hasThumbnail) {}

  /** {@code result} is there once the job is done, and with it the file. */
  record Status(String file, double fraction, @Nullable Result result) {}

  /** The jobs go by the extension of what they write. */
  private record Upload(Input input, Map<String, Running> jobs) {}

  /** Browsers know the other extensions, or do not care. */
  private static final Map<String, String> TYPES =
      Map.of(
          "m3u8",
          "application/vnd.apple.mpegurl",
          "mpd",
          "application/dash+xml",
          "vtt",
          "text/vtt",
          "mp4",
          "video/mp4");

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
  Receipt upload(@RequestParam MultipartFile file) throws IOException {
    UUID id = UUID.randomUUID();
    Path original = folder.resolve(id + ".upload");
    file.transferTo(original);
    Input input =
        Input.of(original)
            .named(String.valueOf(file.getOriginalFilename()))
            .limits(Limits.forUploads());
    try {
      MediaInfo info = quickWorkers.probe(input);
      boolean hasPicture = info.video().isPresent() || info.coverArt().isPresent();
      if (hasPicture) {
        quickWorkers.thumbnail(input).fit(320, 320).to(folder.resolve(id + ".jpg"));
      }
      Files.createDirectory(folder.resolve(id.toString()));
      uploads.put(id, new Upload(input, new ConcurrentHashMap<>()));
      return new Receipt(id, info, hasPicture);
    } catch (MediaException refused) {
      Files.delete(original);
      throw refused;
    }
  }

  /** Starts the job for a format, unless it runs already or has run. */
  @PostMapping("/{id}/{extension:mp4|m3u8|mpd}")
  Status publish(@PathVariable UUID id, @PathVariable String extension) {
    Upload upload = uploads.get(id);
    if (upload == null) {
      throw new ResponseStatusException(HttpStatus.NOT_FOUND);
    }
    String name = extension + "/video." + extension;
    Running job =
        upload
            .jobs()
            .computeIfAbsent(
                extension,
                unstarted ->
                    extension.equals("mp4")
                        ? conversionWorkers
                            .convert(upload.input())
                            .fit(1280, 720)
                            .start(folder.resolve(id + "/video.mp4"))
                        : conversionWorkers
                            .ladder(upload.input())
                            .start(folder.resolve(id + "/" + name)));
    Result result = job.isDone() ? job.await() : null;
    return new Status(
        extension.equals("mp4") ? "video.mp4" : name, job.progress().fraction().orElse(0), result);
  }

  @GetMapping(path = "/{id}/thumbnail", produces = "image/jpeg")
  Resource thumbnail(@PathVariable UUID id) {
    return existing(folder.resolve(id + ".jpg"));
  }

  @GetMapping("/{id}/files/{*name}")
  ResponseEntity<Resource> file(@PathVariable UUID id, @PathVariable String name) {
    // No step of the path may start with a dot, so none leads upwards or into unfinished work.
    if (!name.matches("(/\\w[\\w.-]*)+")) {
      throw new ResponseStatusException(HttpStatus.NOT_FOUND);
    }
    String type =
        TYPES.getOrDefault(name.substring(name.lastIndexOf('.') + 1), "application/octet-stream");
    return ResponseEntity.ok()
        .header("Content-Type", type)
        .body(existing(folder.resolve(id + name)));
  }

  private static Resource existing(Path file) {
    if (!Files.isRegularFile(file)) {
      throw new ResponseStatusException(HttpStatus.NOT_FOUND);
    }
    return new FileSystemResource(file);
  }

  @PreDestroy
  void removeAll() throws IOException {
    uploads.values().forEach(upload -> upload.jobs().values().forEach(Running::cancel));
    FileSystemUtils.deleteRecursively(folder);
  }
}
