package io.kinema.internal.codec;

import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_DEFAULT;
import static org.bytedeco.ffmpeg.global.avcodec.AVDISCARD_NONREF;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_DISPLAYMATRIX;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_flush_buffers;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_frame;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_packet;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaType;
import io.kinema.core.Orientation;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Closing;
import io.kinema.internal.Errors;
import io.kinema.internal.Handle;
import io.kinema.internal.Log;
import io.kinema.internal.LogPhrase;
import io.kinema.internal.Options;
import io.kinema.internal.image.StillImage;
import io.kinema.internal.media.DisplayMatrix;
import io.kinema.internal.media.NativeFrame;
import io.kinema.internal.media.NativePacket;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.Pictures;
import io.kinema.internal.media.Pixels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.jspecify.annotations.Nullable;

/** Owns an open decoder. Frames that it returns are the caller's; packets stay the caller's. */
public final class NativeDecoder implements AutoCloseable {
  /** A broken decoder that only ever reports errors must not be asked for ever. */
  private static final int MOST_ERRORS_IN_A_ROW = 1000;

  private final DecoderSpec spec;
  private final String step;
  private final @Nullable Consumer<String> onDamage;
  private final FrameFinisher finisher;
  private final Handle<AVCodecContext> handle;

  /** libvpx does not say which frames are key frames, but gives each at once for its packet. */
  private final boolean marksNoKeys;

  private final boolean isImage;
  private boolean finished;

  /** Without {@code onDamage}, a packet that cannot be decoded throws. */
  public NativeDecoder(DecoderSpec spec, @Nullable Consumer<String> onDamage) {
    this.spec = spec;
    this.onDamage = onDamage;
    step = "decode " + spec.subject();
    finisher = new FrameFinisher(spec);
    AVCodec codec = Codecs.requireDecoder(spec);
    String name = Codecs.name(codec);
    marksNoKeys = name.startsWith("libvpx");
    Parameters stream = spec.stream();
    isImage = CodecTrait.PHOTO.appliesTo(stream);
    long pixels = spec.limits().pixels();
    if ((long) stream.width() * stream.height() > pixels) {
      throw tooLarge(" of " + stream.width() + "x" + stream.height());
    }
    if (spec.oversized()) {
      throw tooLarge("");
    }
    // Rows are padded before FFmpeg checks this, so a picture at the limit needs some slack.
    long maxPixels = Math.min(Integer.MAX_VALUE, pixels) + 64L * Math.max(0, stream.height());
    handle =
        Codecs.open(
            "decoder",
            codec,
            context -> {
              Codecs.load(spec, context);
              context.thread_count(0).max_pixels(maxPixels);
              Options.set(context, spec.options(), "the decoder " + name);
              check(Codecs.start(codec, context), null);
            });
  }

  /** Returns the frames that are ready, in display order. */
  public List<NativeFrame> decode(NativePacket packet) {
    spec.requireClear(packet, "decode");
    try (NativePacket own = isImage ? prepareImage(packet) : packet.retain()) {
      own.rebase(spec.stream().effectiveTimeBase());
      return handle.call(
          context -> {
            if (finished) {
              throw new IllegalStateException(
                  "This decoder is finished; reset() lets it start again");
            }
            Errors.checkInterrupt(step);
            // FFmpeg would take an empty packet for the end.
            if (own.size() > 0) {
              check(own.<Integer>call(data -> avcodec_send_packet(context, data)), onDamage);
            }
            List<NativeFrame> frames = drain(context);
            if (marksNoKeys && own.isKey()) {
              frames.forEach(NativeFrame::markKey);
            }
            return frames;
          });
    }
  }

  private NativePacket prepareImage(NativePacket packet) {
    String codec = spec.stream().codecName();
    StillImage image =
        packet.<@Nullable StillImage>read(
            file -> StillImage.of(codec, file, spec.limits(), spec.subject()));
    if (image == null) {
      return packet.retain();
    }
    NativePacket own = image.rewritten().map(packet::withData).orElseGet(packet::retain);
    if (spec.wholePictures() && image.orientation() != Orientation.UPRIGHT) {
      byte[] matrix = DisplayMatrix.write(image.orientation());
      Closing.runOrClose(own, () -> own.addSideData(AV_PKT_DATA_DISPLAYMATRIX, matrix));
    }
    return own;
  }

  /** Ends the stream and returns the frames that were held back. */
  public List<NativeFrame> finish() {
    return handle.call(
        context -> {
          if (finished) {
            return List.of();
          }
          finished = true;
          int code = avcodec_send_packet(context, null);
          check(code == Errors.EOF ? 0 : code, onDamage);
          return drain(context);
        });
  }

  /** Returns the first frame, if any, of a packet decoded alone. Only {@link #reset} may follow. */
  public @Nullable NativeFrame decodeAlone(NativePacket packet) {
    List<NativeFrame> frames = new ArrayList<>();
    try {
      frames.addAll(decode(packet));
      frames.addAll(finish());
      return frames.isEmpty() ? null : frames.remove(0);
    } finally {
      Closing.all(frames);
    }
  }

  public void reset() {
    handle.run(
        context -> {
          avcodec_flush_buffers(context);
          finisher.reset();
          finished = false;
        });
  }

  public void skipUnreferenced(boolean skip) {
    handle.run(context -> context.skip_frame(skip ? AVDISCARD_NONREF : AVDISCARD_DEFAULT));
  }

  private List<NativeFrame> drain(AVCodecContext context) {
    MediaType type = spec.stream().type();
    return Closing.collect(
        frames -> {
          int[] code = new int[1];
          for (int errors = 0; errors < MOST_ERRORS_IN_A_ROW; ) {
            NativeFrame frame =
                NativeFrame.receive(
                    type, to -> (code[0] = avcodec_receive_frame(context, to)) >= 0);
            if (frame != null) {
              errors = 0;
              frames.add(frame);
              finisher.finish(frame, context);
              requirePalette(frame);
              if (frame.isDamaged() && onDamage != null) {
                onDamage.accept("A frame of " + spec.subject() + " is damaged");
              }
            } else if (Errors.isDrained(code[0])) {
              break;
            } else {
              errors++;
              check(code[0], onDamage);
            }
          }
          check(0, null);
        });
  }

  /** Without its palette, a picture "decodes" to nothing but clear pixels. */
  private void requirePalette(NativeFrame frame) {
    if (!isImage
        && frame.params().isVideo()
        && Pixels.hasPalette(frame.params().format())
        && Arrays.equals(Pictures.read(frame, 1), new byte[1024])) {
      throw new InvalidMediaException(
          "Cannot " + step + ": its palette is missing, so it would be blank");
    }
  }

  private void check(int code, @Nullable Consumer<String> skipper) {
    List<Log.Line> log = Log.flush();
    if (code >= 0) {
      requireImplemented(log);
      return;
    }
    if (LogPhrase.saysTooLarge(log)) {
      throw tooLarge("");
    }
    if (skipper == null || code == Errors.NO_MEMORY) {
      throw Errors.of(code, step, log);
    }
    skipper.accept(Errors.message(code, "decode a packet of " + spec.subject(), log));
  }

  /** An image decoder that lacks a feature may only log that, and leave the picture blank. */
  private void requireImplemented(List<Log.Line> log) {
    for (Log.Line line : isImage ? log : List.<Log.Line>of()) {
      if (line.level() <= Log.WARNING && LogPhrase.NOT_IMPLEMENTED.isIn(line.text())) {
        String lack = LogPhrase.ADVICE_TO_UPDATE.matcher(line.text()).replaceFirst("");
        throw new UnsupportedMediaException("Cannot " + step + ": " + lack + " in FFmpeg");
      }
    }
  }

  private LimitExceededException tooLarge(String size) {
    return new LimitExceededException(
        "Cannot %s: its picture%s is past the limit of %s pixels (Limits.withPixels)"
            .formatted(step, size, spec.limits().pixels()));
  }

  @Override
  public void close() {
    handle.close();
  }
}
