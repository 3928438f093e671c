package io.kinema.core;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * Something that a source had or that was asked for, and that an output lacks. Immutable.
 *
 * <pre>{@code
 * Result result = Media.convert("film.mkv").to("film.mp4");
 * boolean whole = result.losses().stream().noneMatch(loss -> loss.reason() == Loss.Reason.TRACK);
 * }</pre>
 *
 * @param output the output's position in the job; absent for what befell an input
 * @param source {@code input:stream} or a filter graph's {@code [label]}; absent for a whole file
 * @param names the keys of the tags, or the flags or kinds of side data, that are meant
 * @param message a sentence that says what and why; its words may change between releases
 */
public record Loss(
    Reason reason,
    OptionalInt output,
    Optional<String> source,
    List<String> names,
    String message) {
  /** What kind of thing was lost. */
  public enum Reason {
    /** A stream is left out, or is empty. */
    TRACK,
    /** Sound is mixed down to fewer channels. */
    CHANNELS,
    /** Sound has a lower sample rate. */
    SAMPLE_RATE,
    /** A {@link Disposition} is gone, or subtitles are switched on that were not. */
    FLAG,
    /** A stream's language is gone. */
    LANGUAGE,
    /** Tags of the file or of a stream are gone. */
    TAG,
    /** Chapters are gone. */
    CHAPTERS,
    /** Cover art is gone. */
    COVER,
    /** A projection, a stereo layout, a turn, a crop or Dolby Vision's data is gone. */
    SIDE_DATA,
    /** HDR or a wide gamut is reduced to an ordinary screen's range, or a palette is cut down. */
    COLOR,
    /** Transparent pixels are put on a background. */
    TRANSPARENCY,
    /** A bit rate that was asked for is missed by more than 15%. */
    BIT_RATE,
    /** A video that was shrunk takes more bytes than its source. */
    FILE_SIZE,
    /** A stream ends early. */
    DURATION,
    /** Timestamps were moved, or streams and chapters no longer keep time with each other. */
    TIMING,
    /**
     * A copied stream changes its size, rate, layout or parameter sets, and the output's header
     * states only one.
     */
    FORMAT_CHANGE,
    /** The styling of subtitles is gone. */
    STYLE,
    /** The loudness that was asked for is missed by more than 1 LU. */
    LOUDNESS,
    /**
     * The picture is made smaller or loses frames, to keep to a largest file size; or it is too
     * small for a rendition that was asked for.
     */
    RESOLUTION,
    /** A part of an input is damaged or missing. */
    DAMAGE,
    /** None of the others. */
    OTHER
  }

  /** Copies the list. */
  public Loss {
    names = List.copyOf(names);
  }

  /** Makes a loss that belongs to no one output or stream. */
  public Loss(Reason reason, String message) {
    this(reason, OptionalInt.empty(), Optional.empty(), List.of(), message);
  }

  @Override
  public String toString() {
    return reason + ": " + message;
  }
}
