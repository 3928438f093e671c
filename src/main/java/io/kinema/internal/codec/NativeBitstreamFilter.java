package io.kinema.internal.codec;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_WRAPPED_AVFRAME;
import static org.bytedeco.ffmpeg.global.avcodec.av_bsf_free;
import static org.bytedeco.ffmpeg.global.avcodec.av_bsf_get_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.av_bsf_init;
import static org.bytedeco.ffmpeg.global.avcodec.av_bsf_iterate;
import static org.bytedeco.ffmpeg.global.avcodec.av_bsf_list_parse_str;
import static org.bytedeco.ffmpeg.global.avcodec.av_bsf_receive_packet;
import static org.bytedeco.ffmpeg.global.avcodec.av_bsf_send_packet;

import io.kinema.core.OptionInfo;
import io.kinema.core.Rational;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import io.kinema.internal.Options;
import io.kinema.internal.Settings;
import io.kinema.internal.Spelling;
import io.kinema.internal.Times;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.StreamFlag;
import java.util.List;
import org.bytedeco.ffmpeg.avcodec.AVBSFContext;
import org.bytedeco.ffmpeg.avcodec.AVBitStreamFilter;

/** Owns a chain of bitstream filters. Calls take turns. */
public final class NativeBitstreamFilter implements AutoCloseable {
  private final String description;
  private final Parameters input;
  private final Handle<AVBSFContext> handle;
  private boolean finished;

  public NativeBitstreamFilter(String description, Parameters input) {
    this.description = description;
    this.input = input;
    Settings.require(
        input.codec() != AV_CODEC_ID_WRAPPED_AVFRAME, "wrapped_avframe has no bitstream to filter");
    checkNames(description);
    AVBSFContext parsed = new AVBSFContext(null);
    int code = av_bsf_list_parse_str(Memory.checkText(description), parsed);
    handle = Handle.of("bitstream filter", parsed, context -> av_bsf_free(context));
    Closing.runOrClose(handle, () -> handle.run(context -> start(context, code)));
  }

  private void start(AVBSFContext context, int parseCode) {
    Errors.checkArgument(parseCode, step("parse"));
    input.write(context.par_in());
    Times.write(input.effectiveTimeBase(), context.time_base_in());
    Errors.check(av_bsf_init(context), step("open"));
  }

  private String step(String verb) {
    return verb + " the bitstream filters '" + description + "'";
  }

  public static List<String> names() {
    Natives.load();
    return Memory.iterate(position -> av_bsf_iterate(position)).stream()
        .map(filter -> Memory.text(filter.name()))
        .toList();
  }

  public static List<OptionInfo> options(String name) {
    Natives.load();
    AVBitStreamFilter filter = av_bsf_get_by_name(Memory.checkText(name));
    if (filter == null) {
      throw new UnsupportedMediaException(
          "This build of FFmpeg has no bitstream filter '%s'%s"
              .formatted(name, Spelling.suggest(name, names())));
    }
    return Options.describe(filter.priv_class(), 0);
  }

  /** Gives a misspelt name its suggestion. Quoted or escaped text is left to FFmpeg's parser. */
  private static void checkNames(String description) {
    if (description.matches("[^\\\\']*")) {
      for (String filter : description.split(",", -1)) {
        String[] parts = filter.split("=", 2);
        List<String> valid = options(parts[0].strip()).stream().map(OptionInfo::name).toList();
        for (String option : parts.length < 2 ? new String[0] : parts[1].split(":", -1)) {
          String name = option.split("=", 2)[0];
          if (option.contains("=") && !valid.contains(name)) {
            throw Options.unknown(name, "the bitstream filter " + parts[0], valid);
          }
        }
      }
    }
  }

  /** Returns the parameters of the packets that come out. */
  public Parameters parameters() {
    return handle.call(
        context ->
            Parameters.read(context.par_out())
                .withTimeBase(Times.read(context.time_base_out()))
                .withAverageRate(input.averageRate())
                .withBaseRate(input.baseRate())
                .withContainerAspect(input.containerAspect())
                .withFlag(StreamFlag.TAG_CHOSEN, input.has(StreamFlag.TAG_CHOSEN))
                .withFlag(StreamFlag.SIDE_ALPHA, input.has(StreamFlag.SIDE_ALPHA)));
  }

  /** Filters a packet, which stays the caller's, and returns those that are ready. */
  public List<NativePacket> filter(NativePacket packet) {
    try (NativePacket own = packet.retain()) {
      own.rebase(input.effectiveTimeBase());
      return handle.call(
          context -> {
            if (finished) {
              throw new IllegalStateException("This bitstream filter is finished");
            }
            if (own.size() == 0) {
              return List.of(packet.retain());
            }
            return drain(context, own.<Integer>call(data -> av_bsf_send_packet(context, data)));
          });
    }
  }

  /** Ends the stream and returns the packets that were held back. */
  public List<NativePacket> finish() {
    return handle.call(
        context -> {
          finished = true;
          return drain(context, av_bsf_send_packet(context, null));
        });
  }

  private List<NativePacket> drain(AVBSFContext context, int sent) {
    String step = step("apply");
    Errors.check(sent, step);
    Rational timeBase = Times.read(context.time_base_out());
    return Closing.collect(
        packets -> {
          int code =
              NativePacket.drain(empty -> av_bsf_receive_packet(context, empty), packets::add);
          packets.forEach(packet -> packet.run(data -> Times.write(timeBase, data.time_base())));
          Errors.check(Errors.isDrained(code) ? 0 : code, step);
        });
  }

  @Override
  public void close() {
    handle.close();
  }
}
