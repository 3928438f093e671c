package io.kinema.internal.probe;

import static io.kinema.internal.probe.ProbeSection.FRAME_SIDE_DATA_LIST;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_AFD;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_AMBIENT_VIEWING_ENVIRONMENT;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_AUDIO_SERVICE_TYPE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_CONTENT_LIGHT_LEVEL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_CPB_PROPERTIES;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_DISPLAYMATRIX;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_DOVI_CONF;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_FRAME_CROPPING;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_MASTERING_DISPLAY_METADATA;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_MPEGTS_STREAM_ID;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_SKIP_SAMPLES;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_SPHERICAL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_STEREO3D;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_side_data_name;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_AFD;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_AMBIENT_VIEWING_ENVIRONMENT;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_CONTENT_LIGHT_LEVEL;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_DISPLAYMATRIX;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_GOP_TIMECODE;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_ICC_PROFILE;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_MASTERING_DISPLAY_METADATA;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_VIEW_ID;
import static org.bytedeco.ffmpeg.global.avutil.AV_SPHERICAL_CUBEMAP;
import static org.bytedeco.ffmpeg.global.avutil.AV_SPHERICAL_EQUIRECTANGULAR_TILE;
import static org.bytedeco.ffmpeg.global.avutil.AV_STEREO3D_FLAG_INVERT;
import static org.bytedeco.ffmpeg.global.avutil.AV_TIMECODE_STR_SIZE;
import static org.bytedeco.ffmpeg.global.avutil.av_display_rotation_get;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_side_data_name;
import static org.bytedeco.ffmpeg.global.avutil.av_spherical_projection_name;
import static org.bytedeco.ffmpeg.global.avutil.av_spherical_tile_bounds;
import static org.bytedeco.ffmpeg.global.avutil.av_stereo3d_primary_eye_name;
import static org.bytedeco.ffmpeg.global.avutil.av_stereo3d_type_name;
import static org.bytedeco.ffmpeg.global.avutil.av_stereo3d_view_name;
import static org.bytedeco.ffmpeg.global.avutil.av_timecode_make_mpeg_tc_string;

import io.kinema.internal.Dictionary;
import io.kinema.internal.Memory;
import io.kinema.internal.media.Parameters;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVFrameSideData;
import org.bytedeco.ffmpeg.avutil.AVSphericalMapping;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.SizeTPointer;
import org.jspecify.annotations.Nullable;

/**
 * The fields of side data, read from copies of FFmpeg's structs. A kind that is not known here has
 * only its name.
 */
record SideDataFields(ProbeWriter out, ByteBuffer data) {
  /** No struct that is read here is larger. Shorter data reads on as zeros. */
  private static final int LARGEST = 128;

  private SideDataFields(ProbeWriter out, byte[] bytes) {
    this(out, ByteBuffer.wrap(Arrays.copyOf(bytes, LARGEST)).order(ByteOrder.nativeOrder()));
  }

  /** Writes the side data of a stream or a packet. */
  static void ofPackets(
      ProbeWriter out, ProbeSection list, Map<Integer, byte[]> sideData, Parameters stream) {
    if (!sideData.isEmpty()) {
      out.open(list);
      for (Map.Entry<Integer, byte[]> entry : sideData.entrySet()) {
        openEntry(out, list, av_packet_side_data_name(entry.getKey()));
        new SideDataFields(out, entry.getValue()).fields(entry.getKey(), stream);
        out.close();
      }
      out.close();
    }
  }

  static void ofFrame(ProbeWriter out, AVFrame frame) {
    if (frame.nb_side_data() > 0) {
      out.open(FRAME_SIDE_DATA_LIST);
      for (int i = 0; i < frame.nb_side_data(); i++) {
        AVFrameSideData entry = frame.side_data(i);
        byte[] bytes = Memory.bytes(entry.data(), Math.min(LARGEST, entry.size()));
        openEntry(out, FRAME_SIDE_DATA_LIST, av_frame_side_data_name(entry.type()));
        new SideDataFields(out, bytes).fields(entry);
        out.close();
      }
      out.close();
    }
  }

  private static void openEntry(ProbeWriter out, ProbeSection list, @Nullable BytePointer name) {
    String type = Memory.isNull(name) ? "unknown" : Memory.text(name);
    out.open(list.child("side_data"), type);
    out.put("side_data_type", type);
  }

  private void fields(AVFrameSideData own) {
    switch (own.type()) {
      case AV_FRAME_DATA_GOP_TIMECODE -> {
        byte[] text = new byte[AV_TIMECODE_STR_SIZE];
        av_timecode_make_mpeg_tc_string(text, (int) data.getLong());
        out.put("timecode", Memory.text(text));
      }
      case AV_FRAME_DATA_ICC_PROFILE -> {
        Optional.ofNullable(Dictionary.read(own.metadata()).get("name"))
            .ifPresent(name -> out.put("name", name));
        out.put("size", own.size());
      }
      case AV_FRAME_DATA_VIEW_ID -> numbers("view_id");
      default -> fields(packetKind(own.type()), Parameters.BLANK);
    }
  }

  /** Returns the kind of packet side data that has the same struct as a frame's, or -1. */
  private static int packetKind(int frameKind) {
    return switch (frameKind) {
      case AV_FRAME_DATA_DISPLAYMATRIX -> AV_PKT_DATA_DISPLAYMATRIX;
      case AV_FRAME_DATA_MASTERING_DISPLAY_METADATA -> AV_PKT_DATA_MASTERING_DISPLAY_METADATA;
      case AV_FRAME_DATA_CONTENT_LIGHT_LEVEL -> AV_PKT_DATA_CONTENT_LIGHT_LEVEL;
      case AV_FRAME_DATA_AMBIENT_VIEWING_ENVIRONMENT -> AV_PKT_DATA_AMBIENT_VIEWING_ENVIRONMENT;
      case AV_FRAME_DATA_AFD -> AV_PKT_DATA_AFD;
      default -> -1;
    };
  }

  private void fields(int kind, Parameters stream) {
    switch (kind) {
      case AV_PKT_DATA_DISPLAYMATRIX -> displayMatrix();
      case AV_PKT_DATA_STEREO3D -> {
        out.put("type", Memory.text(av_stereo3d_type_name(data.getInt())))
            .put("inverted", data.getInt() & AV_STEREO3D_FLAG_INVERT)
            .put("view", Memory.text(av_stereo3d_view_name(data.getInt())))
            .put("primary_eye", Memory.text(av_stereo3d_primary_eye_name(data.getInt())));
        numbers("baseline");
        ratios("horizontal_disparity_adjustment horizontal_field_of_view");
      }
      case AV_PKT_DATA_SPHERICAL -> projection(stream);
      case AV_PKT_DATA_SKIP_SAMPLES -> {
        numbers("skip_samples discard_padding");
        bytes("skip_reason discard_reason");
      }
      case AV_PKT_DATA_MASTERING_DISPLAY_METADATA -> {
        // Ten ratios, then whether the first eight and the last two are set.
        if (data.getInt(80) != 0) {
          ratios("red_x red_y green_x green_y blue_x blue_y white_point_x white_point_y");
        }
        if (data.position(64).getInt(84) != 0) {
          ratios("min_luminance max_luminance");
        }
      }
      case AV_PKT_DATA_CONTENT_LIGHT_LEVEL -> numbers("max_content max_average");
      case AV_PKT_DATA_AMBIENT_VIEWING_ENVIRONMENT ->
          ratios("ambient_illuminance ambient_light_x ambient_light_y");
      case AV_PKT_DATA_DOVI_CONF -> {
        bytes("dv_version_major dv_version_minor dv_profile dv_level rpu_present_flag");
        bytes("el_present_flag bl_present_flag dv_bl_signal_compatibility_id");
        List<String> compressions = List.of("none", "limited", "reserved", "extended");
        out.put("dv_md_compression", compressions.get(data.get() & 3));
      }
      case AV_PKT_DATA_AUDIO_SERVICE_TYPE -> numbers("service_type");
      case AV_PKT_DATA_MPEGTS_STREAM_ID -> bytes("id");
      case AV_PKT_DATA_CPB_PROPERTIES ->
          Stream.of("max_bitrate", "min_bitrate", "avg_bitrate", "buffer_size", "vbv_delay")
              .forEach(key -> out.put(key, data.getLong()));
      case AV_PKT_DATA_FRAME_CROPPING -> numbers("crop_top crop_bottom crop_left crop_right");
      case AV_PKT_DATA_AFD -> bytes("active_format");
      default -> {}
    }
  }

  private void displayMatrix() {
    int[] matrix = new int[9];
    data.asIntBuffer().get(matrix);
    StringBuilder rows = new StringBuilder("\n");
    for (int at = 0; at < matrix.length; at += 3) {
      rows.append(
          "%08x:  %11s %11s %11s\n".formatted(at / 3, matrix[at], matrix[at + 1], matrix[at + 2]));
    }
    out.put("displaymatrix", rows.toString())
        .put("rotation", (long) av_display_rotation_get(matrix));
  }

  /** The struct has the projection, three angles, four bounds and the padding. */
  private void projection(Parameters stream) {
    int projection = data.getInt();
    out.put("projection", Memory.text(av_spherical_projection_name(projection)));
    if (projection == AV_SPHERICAL_CUBEMAP) {
      out.put("padding", data.getInt(32));
    } else if (projection == AV_SPHERICAL_EQUIRECTANGULAR_TILE) {
      try (Memory memory = new Memory()) {
        SizeTPointer left = new SizeTPointer(memory.allocate(Long.BYTES));
        SizeTPointer top = new SizeTPointer(memory.allocate(Long.BYTES));
        SizeTPointer right = new SizeTPointer(memory.allocate(Long.BYTES));
        SizeTPointer bottom = new SizeTPointer(memory.allocate(Long.BYTES));
        AVSphericalMapping mapping =
            new AVSphericalMapping(
                new BytePointer(memory.allocate(LARGEST))
                    .put(Memory.bytes(data.slice(0, LARGEST))));
        av_spherical_tile_bounds(
            mapping, stream.width(), stream.height(), left, top, right, bottom);
        out.put("bound_left", left.get()).put("bound_top", top.get());
        out.put("bound_right", right.get()).put("bound_bottom", bottom.get());
      }
    }
    Stream.of("yaw", "pitch", "roll").forEach(key -> out.put(key, data.getInt() / (1 << 16)));
  }

  private void numbers(String keys) {
    Stream.of(keys.split(" ", -1))
        .forEach(key -> out.put(key, Integer.toUnsignedLong(data.getInt())));
  }

  private void ratios(String keys) {
    Stream.of(keys.split(" ", -1))
        .forEach(key -> out.put(key, data.getInt() + "/" + data.getInt()));
  }

  private void bytes(String keys) {
    Stream.of(keys.split(" ", -1)).forEach(key -> out.put(key, data.get() & 0xff));
  }
}
