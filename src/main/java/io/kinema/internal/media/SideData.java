package io.kinema.internal.media;

import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_CONTENT_LIGHT_LEVEL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_DOVI_CONF;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_ICC_PROFILE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_MASTERING_DISPLAY_METADATA;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_REPLAYGAIN;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_SPHERICAL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_STEREO3D;
import static org.bytedeco.ffmpeg.global.avutil.AV_STEREO3D_2D;
import static org.bytedeco.ffmpeg.global.avutil.AV_STEREO3D_UNSPEC;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_get_side_data;

import io.kinema.core.Orientation;
import io.kinema.internal.Memory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avcodec.AVPacketSideData;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVFrameSideData;
import org.jspecify.annotations.Nullable;

/** Reads side data, and picks the kinds that change what a viewer sees. */
public final class SideData {
  public static final String PROJECTION = "projection";
  public static final String STEREO = "stereo layout";
  public static final String DOLBY_VISION = "Dolby Vision";
  private static final String TURN = "turn";
  private static final String CROP = "crop";
  public static final Set<String> ALL = Set.of(PROJECTION, STEREO, DOLBY_VISION, TURN, CROP);

  /** Encoding has no effect on these. */
  private static final Map<Integer, String> GEOMETRY =
      Map.of(AV_PKT_DATA_SPHERICAL, PROJECTION, AV_PKT_DATA_STEREO3D, STEREO);

  private SideData() {}

  /**
   * Names the kinds that a stream has. With {@code copied}, also those that decoding would apply to
   * the pictures.
   */
  public static Set<String> names(Parameters stream, boolean copied) {
    Set<String> names = new TreeSet<>();
    geometry(stream).keySet().forEach(kind -> names.add(GEOMETRY.get(kind)));
    if (stream.sideData().containsKey(AV_PKT_DATA_DOVI_CONF)) {
      names.add(DOLBY_VISION);
    }
    if (copied && stream.orientation() != Orientation.UPRIGHT) {
      names.add(TURN);
    }
    if (copied && IntStream.of(stream.cropping()).sum() > 0) {
      names.add(CROP);
    }
    return names;
  }

  /** Returns the projection, and the stereo layout unless it only says that the picture is flat. */
  public static Map<Integer, byte[]> geometry(Parameters stream) {
    Map<Integer, byte[]> kept = select(stream, GEOMETRY::containsKey);
    byte[] stereo = stream.sideData(AV_PKT_DATA_STEREO3D);
    ByteBuffer fields = ByteBuffer.wrap(stereo).order(ByteOrder.nativeOrder());
    int layout = stereo.length < Integer.BYTES ? AV_STEREO3D_2D : fields.getInt();
    if (layout == AV_STEREO3D_2D || layout == AV_STEREO3D_UNSPEC) {
      kept.remove(AV_PKT_DATA_STEREO3D);
    }
    return kept;
  }

  /**
   * FFmpeg reads the stereo layout of an MP4 that it wrote itself as unspecified, although the file
   * states it.
   */
  public static boolean mentionsStereo(Parameters stream) {
    return stream.sideData().containsKey(AV_PKT_DATA_STEREO3D);
  }

  public static Parameters withoutReplayGain(Parameters stream) {
    return stream.withSideData(select(stream, kind -> kind != AV_PKT_DATA_REPLAYGAIN));
  }

  /** Tells whether the MP4 muxer would leave some out unless it may go beyond the standard. */
  public static boolean needsUnofficialBoxes(Parameters stream) {
    return !names(stream, false).isEmpty();
  }

  /** Returns a copy of one kind of a frame's side data, empty if there is none. */
  static byte[] read(AVFrame frame, int kind) {
    AVFrameSideData data = av_frame_get_side_data(frame, kind);
    return data == null ? new byte[0] : Memory.bytes(data.data(), data.size());
  }

  public static Map<Integer, byte[]> read(@Nullable AVPacketSideData list, int count) {
    Map<Integer, byte[]> sideData = new LinkedHashMap<>();
    for (int i = 0; list != null && i < count; i++) {
      list.position(i);
      sideData.put(list.type(), Memory.bytes(list.data(), list.size()));
    }
    return sideData;
  }

  /** Returns the side data that describes colour: the brightness of HDR, and an ICC profile. */
  public static Map<Integer, byte[]> colour(Parameters stream) {
    Set<Integer> brightness =
        Set.of(AV_PKT_DATA_MASTERING_DISPLAY_METADATA, AV_PKT_DATA_CONTENT_LIGHT_LEVEL);
    return select(stream, kind -> brightness.contains(kind) || kind == AV_PKT_DATA_ICC_PROFILE);
  }

  /** Returns a modifiable copy of some kinds of a stream's side data. */
  static Map<Integer, byte[]> select(Parameters stream, IntPredicate kinds) {
    Map<Integer, byte[]> kept = new LinkedHashMap<>(stream.sideData());
    kept.keySet().removeIf(kind -> !kinds.test(kind));
    return kept;
  }
}
