package io.kinema.internal.media;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.core.Orientation;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class DisplayMatrixTest {
  private static byte[] matrix(int a, int b, int c, int d) {
    ByteBuffer cells = ByteBuffer.allocate(36).order(ByteOrder.nativeOrder());
    cells.asIntBuffer().put(new int[] {a << 16, b << 16, 0, c << 16, d << 16, 0, 0, 0, 1 << 30});
    return cells.array();
  }

  @ParameterizedTest
  @CsvSource({
    "UPRIGHT,1,0,0,1,''",
    "MIRROR,-1,0,0,1,hflip",
    "TURN_180,-1,0,0,-1,'hflip,vflip'",
    "MIRROR_TURN_180,1,0,0,-1,vflip",
    "TURN_90,0,1,-1,0,transpose=clock",
    "TURN_270,0,-1,1,0,transpose=cclock",
    "MIRROR_TURN_90,0,-1,-1,0,transpose=clock_flip",
    "MIRROR_TURN_270,0,1,1,0,transpose=cclock_flip"
  })
  void eachOrientationHasItsMatrixAndFilters(
      Orientation orientation, int a, int b, int c, int d, String filters) {
    assertThat(DisplayMatrix.write(orientation)).isEqualTo(matrix(a, b, c, d));
    assertThat(DisplayMatrix.read(matrix(a, b, c, d))).isEqualTo(orientation);
    assertThat(DisplayMatrix.filters(orientation))
        .isEqualTo(filters.isEmpty() ? "" : filters + ",sidedata=delete:DISPLAYMATRIX");
  }

  @ParameterizedTest
  @CsvSource({
    "3,2,-2,3,UPRIGHT",
    "2,2,-2,2,UPRIGHT",
    "2,3,-3,2,TURN_90",
    "0,0,0,0,UPRIGHT",
    "0,1,0,0,TURN_90",
    "0,-1,0,0,TURN_270",
    "-1,0,0,0,MIRROR"
  })
  void anyOtherMatrixGivesTheNearest(int a, int b, int c, int d, Orientation nearest) {
    assertThat(DisplayMatrix.read(matrix(a, b, c, d))).isEqualTo(nearest);
  }

  @Test
  void aShortMatrixIsUpright() {
    assertThat(DisplayMatrix.read(Arrays.copyOf(matrix(-1, 0, 0, -1), 35)))
        .isEqualTo(Orientation.UPRIGHT);
  }

  @ParameterizedTest
  @EnumSource(Orientation.class)
  void oneAfterAnotherIsTheProductOfTheirMatrices(Orientation first) {
    for (Orientation second : Orientation.values()) {
      int[] p = cells(first);
      int[] q = cells(second);
      assertThat(DisplayMatrix.write(DisplayMatrix.then(first, second)))
          .isEqualTo(
              matrix(
                  p[0] * q[0] + p[1] * q[2],
                  p[0] * q[1] + p[1] * q[3],
                  p[2] * q[0] + p[3] * q[2],
                  p[2] * q[1] + p[3] * q[3]));
    }
  }

  private static int[] cells(Orientation orientation) {
    ByteBuffer cells =
        ByteBuffer.wrap(DisplayMatrix.write(orientation)).order(ByteOrder.nativeOrder());
    return IntStream.of(0, 4, 12, 16).map(at -> cells.getInt(at) >> 16).toArray();
  }
}
