package io.kinema.format.demux;

import static org.bytedeco.ffmpeg.avformat.AVFormatContext.AVFMT_FLAG_CUSTOM_IO;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder_by_name;
import static org.bytedeco.ffmpeg.global.avformat.avformat_alloc_context;
import static org.bytedeco.ffmpeg.global.avformat.avformat_close_input;
import static org.bytedeco.ffmpeg.global.avformat.avformat_open_input;

import io.kinema.core.InvalidMediaException;
import io.kinema.core.LimitExceededException;
import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.internal.Callbacks;
import io.kinema.internal.Closing;
import io.kinema.internal.Dictionary;
import io.kinema.internal.Errors;
import io.kinema.internal.Immutable;
import io.kinema.internal.Log;
import io.kinema.internal.LogPhrase;
import io.kinema.internal.Memory;
import io.kinema.internal.container.Damage;
import io.kinema.internal.io.ByteSource;
import io.kinema.internal.io.CustomIo;
import io.kinema.internal.io.FragmentIndex;
import io.kinema.internal.io.HeifHeader;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.io.Staging;
import io.kinema.internal.io.Tls;
import io.kinema.internal.io.Watchdog;
import io.kinema.internal.remote.NestedOpens;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/** Owns an {@code AVFormatContext} whose header has been read, and its I/O. */
final class OpenInput implements AutoCloseable {
  final AVFormatContext context = Errors.allocated(avformat_alloc_context());

  /** Whether the input is worth skimming, and so may have been opened by an index alone. */
  final boolean skimmed;

  private final InputSpec input;
  private final Watchdog watchdog;
  private final Pointer opaque;
  private @Nullable CustomIo io;
  private @Nullable NestedOpens nested;
  private HeifHeader heif = HeifHeader.NONE;
  private long progress;

  private OpenInput(InputSpec input, Watchdog watchdog, boolean skimmed) {
    this.input = input;
    this.skimmed = skimmed;
    this.watchdog = watchdog;
    opaque = Callbacks.register(watchdog);
    Callbacks.setInterrupt(context.interrupt_callback(), opaque);
  }

  static OpenInput open(
      InputSpec input, @Nullable InputBytes content, Watchdog watchdog, Damage damage) {
    boolean dash = input.extension().equals("mpd") || "dash".equals(input.format());
    boolean skimmed = input.skims() && (content == null ? input.isNetwork() : content.large);
    for (; ; dash = true) {
      OpenInput opened = new OpenInput(input, watchdog, skimmed);
      boolean asDash = dash;
      if (Closing.onFailure(opened, () -> opened.readHeader(content, asDash, damage))) {
        return opened;
      }
      opened.close();
    }
  }

  /** Returns false if the input turned out to be DASH, which needs other options. */
  private boolean readHeader(@Nullable InputBytes content, boolean dash, Damage damage) {
    String step = "open " + input.name();
    watchdog.track(null);
    watchdog.begin(step);
    FormatChoice choice;
    if (content == null) {
      choice = FormatChoice.forUrl(input);
    } else {
      FragmentIndex index = content.fragments;
      ByteSource bytes = index != null ? index.view(content.bytes, context) : content.bytes;
      io = CustomIo.reading(bytes, watchdog);
      choice = FormatChoice.forContent(input, content, io.context(), watchdog);
      context.pb(io.context()).flags(context.flags() | AVFMT_FLAG_CUSTOM_IO);
    }
    input.forcedDecoders().forEach(this::forceCodec);
    // To skim a transport stream, its analysis ends once its first tables are accounted for.
    Map<String, String> defaults =
        skimmed ? Immutable.with(input.defaults(), "scan_all_pmts", "0") : input.defaults();
    if (content != null && content.fragments != null) {
      defaults = Immutable.with(defaults, FragmentIndex.OPTION, FragmentIndex.ON);
    }
    InputSpec tuned = input.withDefaults(defaults);
    Map<String, String> tls = Tls.options(input);
    if (!tls.isEmpty()
        || input.isNetwork()
        || (content == null && input.kind() != InputSpec.Kind.DEVICE)) {
      nested = new NestedOpens(context, input, tls, watchdog);
    }
    try (Memory memory = new Memory();
        Dictionary options = Dictionary.of(InputOptions.of(tuned, tls, dash))) {
      PointerPointer<Pointer> contextSlot = memory.pointers(1).put(0, context);
      PointerPointer<Pointer> settings = memory.pointers(1).put(0, options.pointer());
      BytePointer url = memory.string(choice.url(), Staging.fileNameCharset());
      int code = avformat_open_input(contextSlot, url, choice.demuxer(), settings);
      options.adopt(settings);
      if (code < 0) {
        context.setNull();
      }
      watchdog.rethrow(step);
      List<Log.Line> log = Log.flush();
      if (code < 0) {
        if (!dash && !tls.isEmpty() && LogPhrase.DASH_NOT_ALLOWED.isIn(log)) {
          return false;
        }
        throw failure(code, step, log, dash && !tls.isEmpty());
      }
      if (LogPhrase.EXTERNAL_TRACK.isIn(log)) {
        throw FormatChoice.refusal(input, "it is a movie");
      }
      context.probe_score(Math.max(context.probe_score(), choice.score()));
      heif =
          content != null
              ? content.heif
              : Optional.ofNullable(nested).map(NestedOpens::heif).orElse(heif);
      InputOptions.requireUsed(input, Dictionary.read(options.pointer()).keySet(), context);
      DamageSigns.inLog(log, context, input, damage);
    }
    if (content == null && input.effectiveTimeout().isPresent()) {
      watchdog.track(this::progress);
    }
    return true;
  }

  void expect(long position, int length) {
    if (nested != null) {
      nested.expect(position, length);
    }
  }

  HeifHeader heif() {
    return heif;
  }

  private void forceCodec(MediaType type, String name) {
    AVCodec decoder = avcodec_find_decoder_by_name(Memory.checkText(name));
    if (decoder != null && type == MediaType.VIDEO) {
      context.video_codec_id(decoder.id());
    } else if (decoder != null && type == MediaType.AUDIO) {
      context.audio_codec_id(decoder.id());
    }
  }

  private RuntimeException failure(int code, String step, List<Log.Line> log, boolean guardedDash) {
    for (Log.Line line : log) {
      if (LogPhrase.FORMAT_NOT_ALLOWED.isIn(line.text())) {
        String format = line.text().replaceFirst("(?s)^\\[([^]]*)].*", "$1");
        return new LimitExceededException(
            "Cannot %s: its format, %s, is not among the allowed ones (Limits.withFormats)"
                .formatted(step, format));
      }
    }
    if (LogPhrase.TOO_MANY_STREAMS.isIn(log)) {
      return tooManyStreams(input);
    } else if (guardedDash && LogPhrase.PROTOCOL_DENIED.isIn(log)) {
      return new UnsupportedMediaException(
          "Cannot %s: FFmpeg cannot verify the certificates of DASH segments; insecure() reads them unverified"
              .formatted(step));
    } else if (LogPhrase.BAD_OPTION_VALUE.isIn(log)) {
      return new IllegalArgumentException(Errors.message(code, step, log));
    } else if (LogPhrase.PROTOCOL_NOT_ALLOWED.isIn(log) || LogPhrase.PROTOCOL_DENIED.isIn(log)) {
      return Errors.withCode(new UnsupportedMediaException(Errors.message(code, step, log)), code);
    }
    // With bytes from Java, whose own failures were thrown above, only the content can be at fault.
    return io != null && code != Errors.NO_MEMORY
        ? Errors.withCode(new InvalidMediaException(Errors.message(code, step, log)), code)
        : Errors.of(code, step, log);
  }

  static LimitExceededException tooManyStreams(InputSpec input) {
    return new LimitExceededException(
        "Cannot open %s: it has more than the limit of %s streams (Limits.withStreams)"
            .formatted(input.name(), input.limits().streams()));
  }

  /** Moves while bytes or packets arrive, so that a slow source is not taken for a stalled one. */
  private long progress() {
    for (int i = 0; i < context.nb_streams(); i++) {
      AVStream stream = context.streams(i);
      if (stream.event_flags() != 0) {
        stream.event_flags(0);
        progress++;
      }
    }
    return progress + (context.pb() == null ? 0 : context.pb().bytes_read());
  }

  @Override
  public void close() {
    watchdog.track(null);
    if (!context.isNull()) {
      avformat_close_input(context);
    }
    Callbacks.unregister(opaque);
    Closing.all(io, nested);
  }
}
