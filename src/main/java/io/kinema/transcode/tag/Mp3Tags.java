package io.kinema.transcode.tag;

import io.kinema.internal.io.ByteSource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Edits the tags at both ends of an MP3. An ID3v2 tag keeps its version. */
final class Mp3Tags {
  private static final int NEWEST_VERSION = 4;

  private Mp3Tags() {}

  static TagBlock.Rewrite edit(ByteSource file, TagChange change) throws IOException {
    List<Id3Tag> tags = new ArrayList<>(Id3Tag.readAll(file, 0));
    long sound = tags.stream().mapToLong(tag -> tag.length).sum();
    Mp3Trailer trailer = new Mp3Trailer(file, sound);
    if (tags.isEmpty()) {
      tags.add(new Id3Tag(NEWEST_VERSION, 0));
    }
    Id3Frames first = new Id3Frames(tags.get(0));
    // Many players read ID3v1 only if there is no newer tag, so its values are copied.
    if (first.tag().frames.isEmpty()) {
      trailer.v1Tags().forEach(first::set);
    }
    trailer.apply(change, first::get);
    first.apply(change);
    for (Id3Tag later : tags.subList(1, tags.size())) {
      new Id3Frames(later).apply(change.removals());
    }
    first.moveChapters(Bytes.join(tags, Id3Tag::bytes).length - sound);
    byte[] head = Bytes.join(tags, Id3Tag::bytes);
    return copier -> {
      copier.replace(0, sound, head);
      copier.replace(trailer.start, file.size(), trailer.bytes());
    };
  }
}
