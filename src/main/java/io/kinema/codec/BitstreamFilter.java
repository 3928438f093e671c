package io.kinema.codec;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.OptionInfo;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.frame.Packet;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.codec.NativeBitstreamFilter;
import io.kinema.internal.media.Parameters;
import java.util.List;

/**
 * Rewrites packets without decoding them. It owns native memory: close it. Calls from several
 * threads run one at a time.
 */
public final class BitstreamFilter implements AutoCloseable {
  private final String description;
  private final NativeBitstreamFilter filter;

  private BitstreamFilter(String description, Parameters input) {
    this.description = description;
    filter = new NativeBitstreamFilter(description, input);
  }

  /**
   * Opens a filter or a chain, such as {@code h264_metadata=level=4,h264_mp4toannexb}, for the
   * caller to close.
   *
   * @throws UnsupportedMediaException if this build has no such filter, or it does not take the
   *     stream's codec
   * @throws IllegalArgumentException if the description or an option is invalid
   */
  public static BitstreamFilter open(String description, CodecParameters input) {
    return new BitstreamFilter(description, input.facts);
  }

  /** Returns the names of this build's bitstream filters. */
  public static List<String> names() {
    return NativeBitstreamFilter.names();
  }

  /**
   * Returns the options of one filter.
   *
   * @throws UnsupportedMediaException if this build has no such filter
   */
  public static List<OptionInfo> options(String name) {
    return NativeBitstreamFilter.options(name);
  }

  /** Returns the parameters of the packets that come out. */
  public CodecParameters parameters() {
    return new CodecParameters(filter.parameters());
  }

  /**
   * Filters a packet, which the caller still owns, and returns those that are ready. The caller
   * closes them.
   *
   * @throws InvalidMediaException if the packet is damaged
   * @throws IllegalStateException if this filter is finished or closed
   */
  public List<Packet> filter(Packet packet) {
    return FrameAccess.packets(filter.filter(FrameAccess.unwrap(packet)));
  }

  /**
   * Ends the stream and returns the packets that were held back. The caller closes them.
   *
   * @throws InvalidMediaException if a remaining packet is damaged
   * @throws IllegalStateException if this filter is closed
   */
  public List<Packet> finish() {
    return FrameAccess.packets(filter.finish());
  }

  /** Frees the filter, after any call in progress. */
  @Override
  public void close() {
    filter.close();
  }

  @Override
  public String toString() {
    return "BitstreamFilter[" + description + "]";
  }
}
