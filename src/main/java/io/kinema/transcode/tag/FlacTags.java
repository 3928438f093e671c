package io.kinema.transcode.tag;

import io.kinema.internal.Memory;
import io.kinema.internal.Settings;
import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.Signature;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Edits the metadata blocks of a FLAC file. The offsets in its seek table are relative to the first
 * audio frame, so they stay valid.
 */
final class FlacTags {
  static final int APPLICATION = 2;
  static final int COMMENTS = 4;
  static final int CUE_SHEET = 5;
  static final int PICTURE = 6;

  private static final int LAST = 0x80;
  private static final int HEADER = 4;
  private static final int LARGEST = 0xffffff;

  record Block(int type, ByteBuffer body) {
    Block(int type, byte[] body) {
      this(type, ByteBuffer.wrap(body));
    }

    byte[] bytes(boolean last) {
      Settings.require(
          body.remaining() <= LARGEST, "FLAC holds a cover, or tags, of less than 16 MiB");
      byte[] flaggedType = Bytes.number(type | (last ? LAST : 0), 1);
      return Bytes.join(flaggedType, Bytes.number(body.remaining(), 3), Memory.bytes(body));
    }
  }

  final List<Block> blocks = new ArrayList<>();

  /** Some programs put ID3 in front. */
  private final List<Id3Tag> foreign;

  private final long start;
  private final long end;

  FlacTags(ByteSource file) throws IOException {
    foreign = Id3Tag.readAll(file, 0);
    start = foreign.stream().mapToLong(tag -> tag.length).sum() + 4;
    if (!Signature.has(Bytes.read(file, start - 4, 4), 0, "fLaC")) {
      throw new UneditableException("it has no FLAC header");
    }
    long at = start;
    for (boolean last = false; !last; ) {
      byte[] header = Bytes.read(file, at, HEADER);
      byte[] body = Bytes.read(file, at + HEADER, Bytes.number(header, 1, 3));
      blocks.add(new Block(header[0] & (LAST - 1), body));
      last = (header[0] & LAST) != 0;
      at += HEADER + body.length;
    }
    end = at;
  }

  static TagBlock.Rewrite edit(ByteSource file, TagChange change) throws IOException {
    FlacTags flac = new FlacTags(file);
    Id3Frames first =
        new Id3Frames(flac.foreign.isEmpty() ? new Id3Tag(4, 0) : flac.foreign.get(0));
    Mp3Trailer trailer = new Mp3Trailer(file, flac.end);
    flac.apply(change, first);
    trailer.apply(change, first::get);
    for (Id3Tag tag : flac.foreign) {
      Id3Frames frames = new Id3Frames(tag);
      change.tags().forEach((key, text) -> frames.set(key, frames.get(key).isEmpty() ? "" : text));
    }
    byte[] front = change.dropsTags() ? Bytes.NONE : Bytes.join(flac.foreign, Id3Tag::bytes);
    int last = flac.blocks.size() - 1;
    byte[] earlier = Bytes.join(flac.blocks.subList(0, last), block -> block.bytes(false));
    byte[] head = Bytes.join(earlier, flac.blocks.get(last).bytes(true));
    return copier -> {
      copier.replace(0, flac.start - 4, front);
      copier.replace(flac.start, flac.end, head);
      copier.replace(trailer.start, file.size(), trailer.bytes());
    };
  }

  private void apply(TagChange change, Id3Frames id3) throws UneditableException {
    if (blocks.stream().noneMatch(block -> block.type == COMMENTS)) {
      blocks.add(1, new Block(COMMENTS, VorbisComments.empty().bytes()));
    }
    // A cover has a block of its own here.
    TagChange textual = change.withCover(null);
    for (int at = 0; at < blocks.size(); at++) {
      if (blocks.get(at).type == COMMENTS) {
        VorbisComments comments = new VorbisComments(Memory.bytes(blocks.get(at).body));
        // Players read the ID3 tag only if there are no comments, so its values are copied.
        if (comments.isEmpty()) {
          Id3Frames.keys().forEach(key -> comments.set(key, id3.get(key)));
        }
        comments.apply(textual);
        blocks.set(at, new Block(COMMENTS, comments.bytes()));
        textual = textual.removals();
      }
    }
    change.applyCovers(
        blocks,
        block -> block.type == PICTURE ? block.body.get(3) & 0xff : -1,
        cover -> new Block(PICTURE, cover.pictureBlock()));
    blocks.removeIf(block -> block.type == CUE_SHEET && change.chapters() != null);
  }
}
