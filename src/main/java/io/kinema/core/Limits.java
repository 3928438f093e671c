package io.kinema.core;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Caps on what one input may cost. A job that exceeds one ends with a {@link
 * LimitExceededException} that names it. Immutable: each {@code with…} method returns a changed
 * copy.
 */
@CheckReturnValue
@SuppressWarnings("exports") // Users need no Error Prone to compile against this.
public final class Limits {
  private static final long MIB = 1 << 20;
  private static final Limits DEFAULTS =
      new Limits(
          new Values(
              16384L * 16000, 1000, 16384 * MIB, 8192 * MIB, 512 * MIB, null, Set.of(), Set.of()));
  private static final String UPLOAD_FORMATS =
      "mov matroska avi mpegts mpeg flv asf ogg mxf mp3 aac ac3 flac wav aiff amr caf gif apng"
          + " image2 jpeg_pipe png_pipe webp_pipe bmp_pipe tiff_pipe srt webvtt ass";

  @RecordBuilder
  record Values(
      long pixels,
      int streams,
      long spoolBytes,
      long filterBytes,
      long indexBytes,
      @Nullable Duration wallTime,
      Set<String> formats,
      Set<String> codecs)
      implements LimitsValuesBuilder.With {}

  private final Values values;

  private Limits(Values values) {
    this.values = values;
  }

  /** Returns limits that ordinary media does not reach: 8K video and 200-megapixel photos pass. */
  public static Limits defaults() {
    return DEFAULTS;
  }

  /**
   * Returns limits for untrusted files: 64 megapixels, 256 streams, 2 GiB spooled, 1 GiB in
   * filters, 64 MiB of index, ten minutes, and only the formats of cameras, phones and the web.
   */
  public static Limits forUploads() {
    return DEFAULTS
        .withPixels(8192L * 8192)
        .withStreams(256)
        .withSpoolBytes(2048 * MIB)
        .withFilterBytes(1024 * MIB)
        .withIndexBytes(64 * MIB)
        .withWallTime(Duration.ofMinutes(10))
        .withFormats(UPLOAD_FORMATS.split(" ", -1));
  }

  /** Returns the maximum number of pixels in one frame. */
  public long pixels() {
    return values.pixels;
  }

  /**
   * Caps the pixels in one frame, as decoded or as made by a filter.
   *
   * @throws IllegalArgumentException unless the limit is positive
   */
  public Limits withPixels(long most) {
    return new Limits(values.withPixels(positive(most)));
  }

  /** Returns the maximum number of streams in one input. */
  public int streams() {
    return values.streams;
  }

  /**
   * Caps the streams in one input. Each tile of a HEIC or AVIF picture is a stream.
   *
   * @throws IllegalArgumentException unless the limit is positive
   */
  public Limits withStreams(int most) {
    return new Limits(values.withStreams((int) positive(most)));
  }

  /** Returns the maximum number of bytes spooled. */
  public long spoolBytes() {
    return values.spoolBytes;
  }

  /**
   * Caps the temporary file for an {@code InputStream} whose format needs to seek.
   *
   * @throws IllegalArgumentException unless the limit is positive
   */
  public Limits withSpoolBytes(long most) {
    return new Limits(values.withSpoolBytes(positive(most)));
  }

  /** Returns the maximum number of bytes waiting in a filter graph. */
  public long filterBytes() {
    return values.filterBytes;
  }

  /**
   * Caps the bytes of the frames that wait in front of, or between, the filters of one graph.
   *
   * @throws IllegalArgumentException unless the limit is positive
   */
  public Limits withFilterBytes(long most) {
    return new Limits(values.withFilterBytes(positive(most)));
  }

  /** Returns the maximum number of bytes of index. */
  public long indexBytes() {
    return values.indexBytes;
  }

  /**
   * Caps the index of packets that seeking and counting frames use.
   *
   * @throws IllegalArgumentException unless the limit is positive
   */
  public Limits withIndexBytes(long most) {
    return new Limits(values.withIndexBytes(positive(most)));
  }

  /** Returns the longest that a job may run, if that is capped. */
  public Optional<Duration> wallTime() {
    return Optional.ofNullable(values.wallTime);
  }

  /**
   * Caps the time from opening the input to the end of the job, or to the last read of a reader.
   *
   * @throws IllegalArgumentException unless the limit is positive
   */
  public Limits withWallTime(Duration most) {
    positive(most.compareTo(Duration.ZERO));
    return new Limits(values.withWallTime(most));
  }

  /** Returns the demuxers allowed; empty means all. */
  public Set<String> formats() {
    return values.formats;
  }

  /** Allows only these demuxers, by FFmpeg's names, such as {@code mp4}; no names allow all. */
  public Limits withFormats(String... names) {
    return new Limits(values.withFormats(Set.copyOf(List.of(names))));
  }

  /** Returns the codecs allowed; empty means all. */
  public Set<String> codecs() {
    return values.codecs;
  }

  /** Allows only these codecs to be decoded, by names such as {@code h264}; no names allow all. */
  public Limits withCodecs(String... names) {
    return new Limits(values.withCodecs(Set.copyOf(List.of(names))));
  }

  @CanIgnoreReturnValue
  private static long positive(long limit) {
    if (limit <= 0) {
      throw new IllegalArgumentException("A limit must be positive");
    }
    return limit;
  }

  @Override
  public String toString() {
    return "Limits[pixels=%s, streams=%s, spoolBytes=%s, filterBytes=%s, indexBytes=%s, wallTime=%s, formats=%s, codecs=%s]"
        .formatted(
            pixels(),
            streams(),
            spoolBytes(),
            filterBytes(),
            indexBytes(),
            wallTime().map(Duration::toString).orElse("any"),
            formats().isEmpty() ? "any" : new TreeSet<>(formats()),
            codecs().isEmpty() ? "any" : new TreeSet<>(codecs()));
  }
}
