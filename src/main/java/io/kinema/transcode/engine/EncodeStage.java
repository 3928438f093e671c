package io.kinema.transcode.engine;

import static java.util.Objects.requireNonNull;

import io.kinema.codec.Codec;
import io.kinema.codec.Encoder;
import io.kinema.codec.access.CodecAccess;
import io.kinema.core.MediaType;
import io.kinema.frame.AudioFrame;
import io.kinema.frame.Packet;
import io.kinema.frame.VideoFrame;
import io.kinema.frame.access.FrameAccess;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.text.TextFile;
import io.kinema.transcode.plan.StreamPlan;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Encodes one stream. The encoder opens on the first frame, which tells it the size and format. */
final class EncodeStage extends Stage {
  private final Lane lane;
  private final StreamPlan plan;
  private final Codec codec;
  private final Outlet outlet;

  /** The option by which an encoder that keeps its own file of statistics is told its name. */
  private final @Nullable String statisticsOption;

  private @Nullable Encoder<VideoFrame> video;
  private @Nullable Encoder<AudioFrame> audio;
  private boolean wanted = true;

  EncodeStage(Lane lane, Outlet outlet) {
    super("encode-" + lane.plan.label, lane.plan.type == MediaType.VIDEO ? 4 : 32);
    this.lane = lane;
    this.outlet = outlet;
    plan = lane.plan;
    codec = requireNonNull(plan.encoder);
    statisticsOption =
        codec.name().startsWith("libx264")
            ? "stats"
            : codec.name().equals("libx265") ? "x265-stats" : null;
  }

  @Override
  void run() {
    for (boolean ended = false; wanted && !ended; ) {
      try (Item item = inbox.take()) {
        ended = item.kind() == Item.Kind.END;
        if (!ended) {
          encode(item.frame());
        }
      }
    }
    Encoder<?> encoder = video != null ? video : audio;
    if (encoder != null && wanted) {
      send(encoder.finish());
      keepStatistics(encoder);
    }
    outlet.send(Item.signal(Item.Kind.END));
  }

  private void encode(NativeFrame frame) {
    if (plan.type == MediaType.VIDEO) {
      VideoFrame picture = FrameAccess.video(frame);
      if (video == null) {
        Encoder.Builder builder = builder(frame).timeBase(frame.timeBase());
        video =
            (Times.isKnown(lane.frameRate) ? builder.frameRate(lane.frameRate) : builder)
                .open(picture);
        announce(video);
      }
      if (frame.hasData()) {
        send(plan.forcedKey.test(frame) ? video.encodeKeyFrame(picture) : video.encode(picture));
      }
    } else {
      AudioFrame sound = FrameAccess.audio(frame);
      if (audio == null) {
        audio = builder(frame).open(sound);
        announce(audio);
      }
      if (frame.hasData()) {
        send(audio.encode(sound));
      }
    }
  }

  private Encoder.Builder builder(NativeFrame example) {
    Encoder.Builder builder = Encoder.named(codec.name()).globalHeader(plan.globalHeader);
    if (plan.pass != 0 && statisticsOption != null) {
      builder.option(statisticsOption, String.valueOf(plan.passFile));
    }
    plan.options.apply(example.params(), lane.frameRate).forEach(builder::option);
    return plan.pass == 1
        ? builder.firstPass()
        : plan.pass == 2
            ? builder.secondPass(
                statisticsOption != null ? "" : TextFile.read(requireNonNull(plan.passFile)))
            : builder;
  }

  private void announce(Encoder<?> encoder) {
    Parameters parameters = CodecAccess.facts(encoder.parameters()).withAverageRate(lane.frameRate);
    wanted &= outlet.send(Item.header(parameters));
  }

  private void keepStatistics(Encoder<?> encoder) {
    try {
      if (plan.pass == 1 && statisticsOption == null) {
        Files.writeString(requireNonNull(plan.passFile), encoder.statistics());
      }
    } catch (IOException e) {
      throw Errors.of(e, "write " + plan.passFile);
    }
  }

  private void send(List<Packet> packets) {
    Closing.handOver(
        packets, packet -> wanted &= outlet.send(Item.of(FrameAccess.unwrap(packet), 0)));
  }

  @Override
  public void close() {
    Closing.all(video, audio);
  }
}
