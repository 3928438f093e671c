package io.kinema.transcode.step;

import io.kinema.internal.Closing;
import io.kinema.internal.graph.GraphSpec;
import io.kinema.internal.graph.Refilter;
import io.kinema.internal.media.NativeFrame;

/** A step that FFmpeg's filters do. */
public class Filtering extends FrameStep {
  private final Refilter filters;

  public Filtering(Refilter filters) {
    this.filters = filters;
  }

  /** For filters that are not worth threads. */
  public Filtering(Refilter.Chooser chooser) {
    this(new Refilter(chooser, GraphSpec::singleThreaded));
  }

  @Override
  protected void edit(NativeFrame frame) {
    Closing.handOver(filters.apply(frame), this::filtered);
  }

  @Override
  protected void describe(NativeFrame example) {
    Closing.handOver(filters.apply(example), this::filtered);
  }

  @Override
  protected void flush() {
    Closing.handOver(filters.finish(), this::filtered);
  }

  /** Consumes what the filters give, which has no data if it only describes the stream. */
  void filtered(NativeFrame frame) {
    emit(frame);
  }

  @Override
  public void close() {
    filters.close();
  }

  /** Restores the sample format after filters, since it sets the depth of a lossless encoder. */
  public static String keepingFormat(String filters, NativeFrame like) {
    return filters + ",aformat=f=" + like.params().formatName();
  }
}
