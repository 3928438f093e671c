package io.kinema.internal.codec;

import io.kinema.internal.media.Parameters;

/** What Kinema must know of a codec that FFmpeg does not tell. {@link CodecTraits} assigns them. */
public enum CodecTrait {
  /** It is for watching rather than for editing, and so gets limited-range 8-bit 4:2:0. */
  DELIVERY,
  /** Browsers play it, but only as progressive 8-bit 4:2:0. */
  WEB,
  /** Its usual encoder in this build has no 10 bits, so HDR needs another codec. */
  EIGHT_BITS,
  /** Its players may ignore a pixel aspect, and show fields as combs. */
  SQUARE_PIXELS,
  /** It can say which matrix it uses. */
  TAGS_MATRIX,
  /** Its matrix is always BT.601. */
  JPEG_MATRIX,
  FULL_RANGE,
  /** Its viewers know no HDR, however many bits it has. */
  SDR_ONLY,
  /** Streams from two encoders can be joined at a key frame. */
  SPLICEABLE,
  /** Its packets are NAL units that refer to parameter sets. Each holds one displayed frame. */
  NAL_UNITS,
  /** Its packets are OBUs, and a track has only one sequence header. */
  OBUS,
  /** It has only RGB. */
  RGB,
  /** It has at most 256 colours, and viewers slow down frames shorter than 1/50 of a second. */
  PALETTE,
  /** Alpha is a second bitstream, which only some containers hold. */
  SIDE_ALPHA,
  /** It is an image format, which may carry an EXIF orientation and is shown on white. */
  PHOTO,
  /** Each frame is painted over the last, whatever its packet claims. */
  CUMULATIVE,
  /** Each packet is one frame, with a time of its own. */
  FRAME_PER_PACKET,
  /** It can be decoded at a half, a quarter or an eighth of its size. */
  REDUCIBLE,
  /** It stores the terms of its clock rate in 16 bits. */
  COARSE_CLOCK,
  /** FFmpeg lists non-standard low frame rates for it, but refuses them by default. */
  UNOFFICIAL_RATES,
  /** All its audio frames but the first and last have one length. */
  EVEN_FRAMES,
  /** Each audio frame tells its own bit rate or needs none, so no decoder reads the stream's. */
  OWN_BIT_RATE,
  /** Demuxers report a block size for it that muxers would take as binding. */
  FALSE_BLOCK_SIZE,
  /** Its subtitles may be in any character encoding. */
  PLAIN_TEXT;

  public boolean appliesTo(Parameters stream) {
    return CodecTraits.of(stream.codecName()).has(this);
  }
}
