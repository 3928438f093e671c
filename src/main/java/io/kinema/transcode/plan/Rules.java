package io.kinema.transcode.plan;

import io.soabase.recordbuilder.core.RecordBuilder;

/**
 * Where Kinema's typed jobs, which go by what a player shows, differ from the ffmpeg program.
 *
 * @param wholePictures tiles are put together, an alpha plane that is stored apart is decoded, and
 *     a picture is never stretched
 * @param assumesColour untagged video gets the matrix that its size implies, before a filter
 *     changes the size
 * @param playerClock time starts with the first picture or sound, not with the container's first
 *     timestamp
 * @param verifiesSeeks a seek that lands too late is repeated, rather than trusted
 * @param exactCuts a cut keeps the frame that is on screen at its start, counts its length from
 *     that start, and drops what falls before zero
 * @param seamlessAudio samples follow each other exactly, even where their timestamps drift by half
 *     a tick
 * @param nearestFrames each tick of a frame rate gets the picture of its time, the length is kept,
 *     and only a standard rate is chosen
 * @param refusesEmpty an output without a frame is an error, as is a shortest stream that is empty
 * @param reportsLosses what is written is compared with what the sources had
 * @param splits a video is encoded in pieces at once, where that gives the same frames sooner
 */
@RecordBuilder
public record Rules(
    boolean wholePictures,
    boolean assumesColour,
    boolean playerClock,
    boolean verifiesSeeks,
    boolean exactCuts,
    boolean seamlessAudio,
    boolean nearestFrames,
    boolean refusesEmpty,
    boolean reportsLosses,
    boolean splits)
    implements RulesBuilder.With {
  public static final Rules PLAYER =
      new Rules(true, true, true, true, true, true, true, true, true, true);
  public static final Rules FFMPEG =
      new Rules(false, false, false, false, false, false, false, false, false, false);
}
