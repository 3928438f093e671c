package io.kinema.job;

import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.OutputSpec;

/** Replaces what only this process can read or write by files that a worker can. */
public interface Handover {
  InputSpec share(InputSpec input);

  /** Returns where the worker writes an output, so that a killed one leaves nothing behind. */
  OutputSpec receive(OutputSpec output);

  /** Like {@link #receive}, for the output of a muxer. */
  OutputSpec receiveMedia(OutputSpec output);
}
