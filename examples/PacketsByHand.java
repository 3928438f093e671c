import io.kinema.codec.Decoder;
import io.kinema.codec.Encoder;
import io.kinema.core.MediaType;
import io.kinema.format.ContainerFormat;
import io.kinema.format.Demuxer;
import io.kinema.format.Muxer;
import io.kinema.format.StreamInfo;
import io.kinema.frame.Packet;
import io.kinema.frame.VideoFrame;
import io.kinema.io.Input;
import io.kinema.io.Output;
import java.util.List;

/**
 * Usage: PacketsByHand VIDEO OUT.mkv. Decodes the video and encodes it without loss, step by step.
 */
public class PacketsByHand implements AutoCloseable {
  private final Output output;
  private Encoder<VideoFrame> encoder;
  private Muxer muxer;

  private PacketsByHand(Output output) {
    this.output = output;
  }

  public static void main(String[] args) {
    try (Demuxer demuxer = Demuxer.open(Input.of(args[0]));
        PacketsByHand out = new PacketsByHand(Output.of(args[1]))) {
      StreamInfo video = demuxer.info().best(MediaType.VIDEO).orElseThrow();
      demuxer.select(video.index());
      try (Decoder<VideoFrame> decoder = Decoder.video(video.parameters()).open()) {
        for (Packet packet : demuxer) {
          decoder.decode(packet).forEach(out::encode);
        }
        decoder.finish().forEach(out::encode);
      }
      out.write(out.encoder.finish());
      out.muxer.finish();
    }
  }

  /** The first frame tells the encoder its size and format, and the encoder tells the muxer. */
  private void encode(VideoFrame frame) {
    try (frame) {
      if (encoder == null) {
        encoder =
            Encoder.named("ffv1")
                .globalHeader(ContainerFormat.of(output).needsGlobalHeader())
                .open(frame);
        muxer = Muxer.to(output).stream(encoder.parameters()).open();
      }
      write(encoder.encode(frame));
    }
  }

  private void write(List<Packet> packets) {
    for (Packet packet : packets) {
      try (packet) {
        muxer.write(0, packet);
      }
    }
  }

  @Override
  public void close() {
    if (encoder != null) {
      encoder.close();
    }
    if (muxer != null) {
      muxer.close();
    }
  }
}
