package io.kinema.transcode.measure;

import io.kinema.core.Loudness;
import io.kinema.internal.media.FrameParameters;
import java.util.Optional;

/** Measures sound by EBU R 128. */
class LoudnessMeter extends Meter {
  /** What is quieter does not count, and the filter gives this if nothing counted. */
  private static final double GATE = -70;

  /**
   * The filter needs a rate at which its 100 ms are whole samples, and leaves out a last block that
   * is not full.
   */
  @Override
  String filters(FrameParameters sound) {
    int rate = sound.sampleRate() % 10 == 0 ? sound.sampleRate() : 48000;
    return "aresample=%s,asetnsamples=n=%s:p=1,ebur128=peak=true:framelog=quiet"
        .formatted(rate, rate / 10);
  }

  /** In dB, even for a sound too quiet or short to have a loudness; minus infinity for silence. */
  public double truePeak() {
    return finish()
        .map(graph -> graph.reading("ebur128", "true_peak"))
        .orElse(Double.NEGATIVE_INFINITY);
  }

  public Optional<Loudness> loudness() {
    return finish()
        .map(
            graph ->
                new Loudness(
                    graph.reading("ebur128", "integrated"),
                    graph.reading("ebur128", "true_peak"),
                    graph.reading("ebur128", "range")))
        .filter(found -> found.integrated() > GATE && Double.isFinite(found.truePeak()));
  }
}
