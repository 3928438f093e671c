package io.kinema.transcode.planner;

/** Why a stream cannot go into an output: a reason to act on, and words for the user. */
record Refusal(Reason reason, String text) {
  enum Reason {
    NO_PLACE,
    NO_DECODER,
    NO_DATA,
    OTHER_CHOSEN
  }
}
