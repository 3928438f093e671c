package io.kinema.internal.container;

/**
 * What Kinema must know of a container that FFmpeg's own flags do not tell. {@link ContainerTraits}
 * says which has which.
 */
public enum ContainerTrait {
  // Reading.
  /** Its header usually says enough to seek and decode. */
  FULL_HEADER,
  /** Its header lists every packet, unless the file is fragmented, and each track's true length. */
  SAMPLE_TABLE,
  /** Every packet has its own presentation time, by which seeking works. */
  SEEKS_BY_TIME,
  /** A seek lands by presentation time, so the ffmpeg program allows nothing for reordering. */
  SEEKS_BY_PTS,
  /** Its timestamps count samples exactly, also after a seek. */
  SAMPLE_EXACT,
  /** Every packet has its own presentation time, although seeking cannot rely on it. */
  TIMED_PACKETS,
  /** Reordered frames may lack presentation times. */
  NO_PTS,
  /** It stores no decoding times; FFmpeg guesses them. */
  NO_DTS,
  /** A key frame may carry its neighbour's time, which only decoding through it corrects. */
  DOUBTFUL_KEY_TIMES,
  /** The encoder's delay lies before zero, and FFmpeg counts it into the stream's start. */
  DELAY_BEFORE_ZERO,
  /** A stream's length is only in its {@code DURATION} tag. */
  LENGTH_IN_TAGS,
  /** A cue is stored where it starts, so a seek passes one that is still on screen. */
  INTERLEAVED_CUES,
  /** It is made of packets of 188, 192 or 204 bytes, so any other length is cut short. */
  FIXED_PACKETS,
  /** It is a row of AAC frames without times, each with its own sample rate. */
  ADTS,
  /** It names other files or URLs. */
  REFERS,
  /** Its packets come from those other files or URLs, whatever its flags say. */
  READS_PARTS,
  /** It describes a stream without an end. */
  LIVE,
  /** Filters make it up as it is read, perhaps for ever. */
  GENERATED,
  /** A file of it is one picture, without a length. */
  STILL,
  /** It is a subtitle file that Kinema tidies before FFmpeg reads it. */
  SUBTITLE_FILE,

  // Writing.
  /** It is of the MP4 family, with edit lists, a display matrix and {@code movflags}. */
  QUICKTIME,
  /** It holds several audio and subtitle tracks. */
  TRACKS,
  COVER_ART,
  /** Its one cover is a FLAC picture block in a tag. */
  COVER_IN_TAG,
  /** The muxer goes back to complete its tags once the covers are written. */
  PATCHES_TAGS,
  /** No reader accepts it unless the muxer goes back to fill in its sizes. */
  NEEDS_SEEKING,
  /** It is made of MP4 boxes, so HEVC needs the sample entry that Apple's players ask for. */
  SAMPLE_ENTRIES,
  /** Its languages are those of the old Macintosh. */
  MAC_LANGUAGES,
  ATTACHMENTS,
  /** Its players are expected to play whatever it can hold. */
  ANY_CODEC,
  AV1,
  /** It holds the alpha plane of VP8 and VP9. */
  SIDE_ALPHA,
  /** Its players deinterlace. */
  FIELDS,
  /** A stream may start later than the others. */
  LATE_START,
  /** Frames come at one rate. */
  FIXED_RATE,
  /** A frame's time is its position, and empty frames stand for gaps. */
  COUNTS_FRAMES,
  /** It is MPEG-TS, which carries an unknown codec as data that no player knows. */
  TRANSPORT_STREAM,
  /** The muxer goes back to complete its header, and takes only one AAC configuration. */
  REWRITES_HEADER,
  /** It is an animated image: each frame has a delay of its own, and nobody seeks in it. */
  ANIMATION,
  /** Its last frame gets the delay of the one before, unless {@code final_delay} gives seconds. */
  FINAL_DELAY,
  /** Each frame is an image file. */
  PICTURES,
  /** Its file name is a pattern. */
  NUMBERED_FILES,
  /** It cuts the streams into files of another container. */
  SEGMENTER,
  /** It is a playlist with segments beside it. */
  PLAYLIST,
  /** A receiver needs its session description. */
  NEEDS_SDP,
  /** Nothing is written. */
  DISCARDS,
  /** The ffmpeg program gives it H.264 wherever that is built with x264. */
  X264_BY_DEFAULT,

  // Both.
  /** It has no tags of the file: title and artist are its stream's. */
  STREAM_TAGS,
  /** It belongs to libavdevice. */
  DEVICE
}
