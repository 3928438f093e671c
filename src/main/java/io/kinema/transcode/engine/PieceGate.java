package io.kinema.transcode.engine;

import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.transcode.timing.Span;

/**
 * Lets only the frames of one piece leave a decoder, unchanged, so that the pieces together have
 * each frame once.
 */
final class PieceGate {
  private final Span piece;
  private long firstWanted = Long.MAX_VALUE;
  private boolean begun;
  private boolean over;

  PieceGate(Span piece) {
    this.piece = piece;
  }

  /** Notes a packet, and tells whether its frame lies before the piece. */
  boolean precedes(NativePacket packet) {
    long shown = packet.micros(packet.pts());
    if (shown >= piece.start() && !packet.isHidden()) {
      firstWanted = Math.min(firstWanted, shown);
    }
    return shown != Times.NONE && shown < piece.start() && piece.start() > 0;
  }

  boolean admits(NativeFrame frame) {
    long shown = frame.startMicros();
    over |= shown >= piece.end();
    if (over || (shown < piece.start() && piece.start() > 0)) {
      return false;
    }
    // Some streams mark frames as keys from which the picture only builds up.
    if (!begun && piece.start() > 0 && (shown != firstWanted || frame.isDamaged())) {
      throw new UnsplittableException("decoding cannot start at its key frames");
    }
    begun = true;
    return true;
  }

  boolean isOver() {
    return over;
  }
}
