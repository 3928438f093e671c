package io.kinema.transcode.tag;

import io.kinema.internal.io.ByteSource;
import java.io.IOException;
import java.util.Optional;
import java.util.stream.Stream;

/** The formats whose tag block is edited where it is. */
public enum TagBlock {
  ID3("mp3", "mp3|mp2", Mp3Tags::edit),
  FLAC("flac", "flac", FlacTags::edit),
  OGG("ogg", "ogg|oga|ogv|opus|spx", OggTags::edit),
  MP4("mov", "mov|mp4|ipod|3gp|3g2|f4v|psp|ismv", Mp4Tags::edit);

  /** A change that has been checked, and only needs writing. */
  public interface Rewrite {
    void writeTo(Copier copier) throws IOException;
  }

  private interface Editor {
    Rewrite edit(ByteSource file, TagChange change) throws IOException;
  }

  private final String demuxer;
  private final String muxers;

  @SuppressWarnings("ImmutableEnumChecker") // Each is a static method.
  private final Editor editor;

  TagBlock(String demuxer, String muxers, Editor editor) {
    this.demuxer = demuxer;
    this.muxers = muxers;
    this.editor = editor;
  }

  /** Takes a demuxer's name as FFmpeg gives it. */
  public static Optional<TagBlock> of(String format) {
    return Stream.of(values())
        .filter(block -> block.demuxer.equals(format.split(",", 2)[0]))
        .findFirst();
  }

  public boolean isWrittenBy(String muxer) {
    return muxer.matches(muxers);
  }

  /**
   * Reads the tag block and changes it in memory.
   *
   * @throws UneditableException if the file is damaged there, or has a layout that the change would
   *     break
   * @throws IllegalArgumentException if the format cannot hold a key or value
   */
  public Rewrite edit(ByteSource file, TagChange change) throws IOException {
    try {
      Rewrite changes = editor.edit(file, change);
      return copier -> {
        changes.writeTo(copier);
        copier.copyUntil(file.size());
      };
    } catch (IndexOutOfBoundsException e) {
      throw new UneditableException("its header is damaged");
    }
  }
}
