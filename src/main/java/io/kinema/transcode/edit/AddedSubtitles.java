package io.kinema.transcode.edit;

import io.kinema.core.MediaType;
import java.util.Optional;
import java.util.Set;

/** Adds a file's subtitles as a track. An empty language leaves the file's own. */
public record AddedSubtitles(String language) implements EditSpec.OfPicture {
  @Override
  public String noun() {
    return "added subtitles";
  }

  @Override
  public Set<EditTrait> traits() {
    return Set.of(EditTrait.READS_FILE, EditTrait.FILE_FOLLOWS_CLIP);
  }

  @Override
  public Optional<String> whyUnfit(ClipState clip) {
    return Optional.empty();
  }

  @Override
  public void addSteps(VideoChain video, PlannedEdit planned) {}

  @Override
  public int chooseStreams(StreamChoice streams) {
    int stream = streams.pick(MediaType.SUBTITLE, null);
    streams.add(stream, language, this);
    return stream;
  }
}
