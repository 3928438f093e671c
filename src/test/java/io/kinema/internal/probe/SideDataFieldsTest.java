package io.kinema.internal.probe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_AFD;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_AMBIENT_VIEWING_ENVIRONMENT;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_AUDIO_SERVICE_TYPE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_CONTENT_LIGHT_LEVEL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_DISPLAYMATRIX;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_DOVI_CONF;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_FRAME_CROPPING;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_MASTERING_DISPLAY_METADATA;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_SKIP_SAMPLES;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_SPHERICAL;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_STEREO3D;

import io.kinema.command.probe.ProbeSelection;
import io.kinema.command.probe.TextReport;
import io.kinema.internal.Natives;
import io.kinema.internal.media.Parameters;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The structs are laid out as in libavutil's headers. */
class SideDataFieldsTest {
  private static byte[] ints(int... values) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(ByteOrder.nativeOrder());
    bytes.asIntBuffer().put(values);
    return bytes.array();
  }

  /** Returns the fields that follow the type's name. */
  private static String fields(int kind, byte[] struct) {
    Natives.load();
    StringBuilder text = new StringBuilder();
    TextReport out =
        new TextReport(
            "default=nw=1", new ProbeSelection().add(ProbeSection.ROOT), false, text::append);
    Parameters picture = Parameters.BLANK.withWidth(100).withHeight(100);
    out.write(
        () ->
            SideDataFields.ofPackets(
                out, ProbeSection.STREAM_SIDE_DATA_LIST, Map.of(kind, struct), picture));
    return text.toString().lines().skip(1).collect(Collectors.joining(" "));
  }

  @Test
  void plainStructsAreReadInOrder() {
    assertThat(fields(AV_PKT_DATA_CONTENT_LIGHT_LEVEL, ints(1000, -1)))
        .isEqualTo("max_content=1000 max_average=4294967295");
    assertThat(fields(AV_PKT_DATA_FRAME_CROPPING, ints(1, 2, 3, 4)))
        .isEqualTo("crop_top=1 crop_bottom=2 crop_left=3 crop_right=4");
    assertThat(fields(AV_PKT_DATA_AMBIENT_VIEWING_ENVIRONMENT, ints(1, 2, 3, 4, 5, 6)))
        .isEqualTo("ambient_illuminance=1/2 ambient_light_x=3/4 ambient_light_y=5/6");
    assertThat(fields(AV_PKT_DATA_AUDIO_SERVICE_TYPE, ints(3))).isEqualTo("service_type=3");
    assertThat(fields(AV_PKT_DATA_AFD, new byte[] {-1})).isEqualTo("active_format=255");
    assertThat(fields(AV_PKT_DATA_DOVI_CONF, new byte[] {1, 0, 8, 4, 1, 0, 1, 4, 3}))
        .isEqualTo(
            "dv_version_major=1 dv_version_minor=0 dv_profile=8 dv_level=4 rpu_present_flag=1 el_present_flag=0 bl_present_flag=1 dv_bl_signal_compatibility_id=4 dv_md_compression=extended");
  }

  @Test
  void shortDataReadsAsZeros() {
    assertThat(fields(AV_PKT_DATA_SKIP_SAMPLES, ints(7)))
        .isEqualTo("skip_samples=7 discard_padding=0 skip_reason=0 discard_reason=0");
  }

  @Test
  void aMasteringDisplayShowsOnlyWhatIsSet() {
    int[] struct = IntStream.rangeClosed(1, 22).toArray();
    struct[20] = 0;
    assertThat(fields(AV_PKT_DATA_MASTERING_DISPLAY_METADATA, ints(struct)))
        .isEqualTo("min_luminance=17/18 max_luminance=19/20");
    struct[20] = 1;
    struct[21] = 0;
    assertThat(fields(AV_PKT_DATA_MASTERING_DISPLAY_METADATA, ints(struct)))
        .startsWith("red_x=1/2 red_y=3/4 ")
        .endsWith(" white_point_y=15/16");
  }

  @Test
  void geometryIsNamed() {
    assertThat(fields(AV_PKT_DATA_DISPLAYMATRIX, ints(0, 65536, 0, -65536, 0, 0, 0, 0, 1 << 30)))
        .contains("00000001:       -65536           0           0")
        .endsWith("rotation=-90");
    assertThat(fields(AV_PKT_DATA_STEREO3D, ints(1, 1, 1, 2, 9, 1, 2, 3, 4)))
        .isEqualTo(
            "type=side by side inverted=1 view=left primary_eye=right baseline=9 horizontal_disparity_adjustment=1/2 horizontal_field_of_view=3/4");
    assertThat(fields(AV_PKT_DATA_SPHERICAL, ints(1, 90 << 16, -(2 << 16), 0, 0, 0, 0, 0, 5)))
        .isEqualTo("projection=cubemap padding=5 yaw=90 pitch=-2 roll=0");
    // Half of the sphere's width lies to the right of the picture.
    assertThat(fields(AV_PKT_DATA_SPHERICAL, ints(2, 0, 0, 0, 0, 0, 1 << 31, 0)))
        .startsWith(
            "projection=tiled equirectangular bound_left=0 bound_top=0 bound_right=100 bound_bottom=0 ");
  }
}
