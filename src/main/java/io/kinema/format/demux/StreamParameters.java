package io.kinema.format.demux;

import static org.bytedeco.ffmpeg.avformat.AVIndexEntry.AVINDEX_DISCARD_FRAME;
import static org.bytedeco.ffmpeg.global.avformat.AV_DISPOSITION_DEFAULT;
import static org.bytedeco.ffmpeg.global.avformat.AV_DISPOSITION_DEPENDENT;
import static org.bytedeco.ffmpeg.global.avformat.avformat_index_get_entries_count;
import static org.bytedeco.ffmpeg.global.avformat.avformat_index_get_entry;

import io.kinema.internal.Dictionary;
import io.kinema.internal.Memory;
import io.kinema.internal.Times;
import io.kinema.internal.codec.CodecTrait;
import io.kinema.internal.container.DemuxRequest;
import io.kinema.internal.container.Tags;
import io.kinema.internal.io.HeifHeader;
import io.kinema.internal.io.InputSpec;
import io.kinema.internal.media.Parameters;
import io.kinema.internal.media.StreamFlag;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;

/** Reads a stream's codec parameters, and adds what its container says about it. */
final class StreamParameters {
  /** Tags by which Matroska and ASF mark encrypted content. */
  private static final Set<String> ENCRYPTION_TAGS =
      Set.of("enc_key_id", "encryption", "ASF_Protection_Type");

  /** The sample entries of Apple's and Audible's protected tracks. */
  private static final Set<Integer> ENCRYPTED_ENTRIES =
      Set.of(Parameters.tagOf("drms"), Parameters.tagOf("drmi"), Parameters.tagOf("aavd"));

  private StreamParameters() {}

  static Parameters read(OpenInput open, AVStream stream, DemuxRequest request) {
    AVFormatContext context = open.context;
    InputSpec input = request.input();
    HeifHeader heif = open.heif();
    Parameters coded = Parameters.read(stream.codecpar());
    AVPacket cover = stream.attached_pic();
    boolean guessed =
        (Contexts.guessesRate(context, stream) && !input.options().containsKey("framerate"))
            || (heif.exists() && stream.nb_frames() == 1);
    boolean sideAlpha =
        CodecTrait.SIDE_ALPHA.appliesTo(coded)
            && Tags.find(Dictionary.read(stream.metadata()), "alpha_mode").orElse("").equals("1");
    boolean alphaPlane =
        heif.declaresAlpha() && (stream.disposition() & AV_DISPOSITION_DEFAULT) == 0;
    boolean readsVideo = request.depth() == DemuxRequest.Depth.STREAMS && Contexts.isVideo(stream);
    return coded
        .withIccProfile(
            coded.iccProfile().length > 0 ? coded.iccProfile() : gridProfile(context, stream))
        .withTimeBase(Times.baseOf(stream))
        .withAverageRate(Times.read(stream.avg_frame_rate()))
        .withBaseRate(Times.read(stream.r_frame_rate()))
        .withContainerAspect(Times.read(stream.sample_aspect_ratio()))
        .withCover(Memory.bytes(cover.data(), cover.size()))
        .withFlag(StreamFlag.ENCRYPTED, isEncrypted(context, stream) && !hasKey(input))
        .withFlag(StreamFlag.RATE_GUESSED, guessed)
        .withFlag(StreamFlag.SIDE_ALPHA, sideAlpha)
        .withFlag(StreamFlag.ALPHA_PLANE, alphaPlane)
        .withFlag(StreamFlag.PREVIEW, heif.isPreview(stream.id()))
        .withFlag(StreamFlag.HIDES_FRAMES, readsVideo && hidesFrames(stream));
  }

  private static boolean isEncrypted(AVFormatContext context, AVStream stream) {
    return Contexts.isPlaying(stream)
        && (ENCRYPTED_ENTRIES.contains(stream.codecpar().codec_tag())
            || Stream.of(stream.metadata(), context.metadata())
                .flatMap(tags -> Dictionary.read(tags).keySet().stream())
                .anyMatch(ENCRYPTION_TAGS::contains));
  }

  private static boolean hasKey(InputSpec input) {
    return input.options().keySet().stream()
        .anyMatch(option -> option.matches("cryptokey|activation_bytes|audible_key"));
  }

  /** A tiled picture may have its ICC profile on the grid alone. */
  private static byte[] gridProfile(AVFormatContext context, AVStream stream) {
    boolean tile = (stream.disposition() & AV_DISPOSITION_DEPENDENT) != 0;
    return Contexts.mainGrid(context)
        .filter(group -> tile)
        .map(group -> Contexts.sideData(group.params_tile_grid()).iccProfile())
        .orElse(new byte[0]);
  }

  /**
   * Tells whether an edit list hides frames. The last four are ignored, since rounding often cuts
   * one off.
   */
  private static boolean hidesFrames(AVStream stream) {
    int count = avformat_index_get_entries_count(stream);
    return IntStream.range(0, Math.max(Math.min(count, 1), count - 4))
        .anyMatch(i -> (avformat_index_get_entry(stream, i).flags() & AVINDEX_DISCARD_FRAME) != 0);
  }
}
