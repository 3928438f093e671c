package io.kinema.transcode.tag;

import io.kinema.internal.io.ByteSource;
import java.io.IOException;
import java.util.Optional;
import java.util.stream.Stream;

/** The formats whose tag block is edited where it is. */
public enum TagBlock {
  ID3("mp3", "mp3|mp2"),
  FLAC("flac", "flac"),
  OGG("ogg", "ogg|oga|ogv|opus|spx"),
  MP4("mov", "mov|mp4|ipod|3gp|3g2|f4v|psp|ismv");

  /** A change that has been checked, and only needs writing. */
  public interface Rewrite {
    void writeTo(Copier copier) throws IOException;
  }

  private final String demuxer;
  private final String muxers;

  TagBlock(String demuxer, String muxers) {
    this.demuxer = demuxer;
    this.muxers = muxers;
  }

  /** Takes a demuxer's name as FFmpeg gives it. */
  public static Optional<TagBlock> of(String format) {
    String name = format.split(",", 2)[0];
    return Stream.of(values()).filter(block -> block.demuxer.equals(name)).findFirst();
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
      Rewrite changes =
          switch (this) {
            case ID3 -> Mp3Tags.edit(file, change);
            case FLAC -> FlacTags.edit(file, change);
            case OGG -> OggTags.edit(file, change);
            case MP4 -> new Mp4Tags(file).edit(change);
          };
      return copier -> {
        changes.writeTo(copier);
        copier.copyUntil(file.size());
      };
    } catch (IndexOutOfBoundsException e) {
      throw new UneditableException("its header is damaged");
    }
  }
}
