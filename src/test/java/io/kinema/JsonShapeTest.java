package io.kinema;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.codec.CodecParameters;
import io.kinema.core.Loss;
import io.kinema.core.Result;
import io.kinema.format.MediaInfo;
import io.kinema.frame.ChannelLayout;
import io.kinema.frame.PixelFormat;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** JSON libraries write records and getters, and fail on a class that has neither. */
class JsonShapeTest {
  @Test
  void allThatAProbeOrAResultHoldsHasProperties() {
    Set<Class<?>> seen = new HashSet<>();
    Stream.of(MediaInfo.class, Result.class).forEach(type -> visit(type, seen));
    assertThat(seen)
        .contains(CodecParameters.class, PixelFormat.class, ChannelLayout.class, Loss.class);
  }

  private static void visit(Type type, Set<Class<?>> seen) {
    if (type instanceof ParameterizedType generic) {
      Stream.of(generic.getActualTypeArguments()).forEach(argument -> visit(argument, seen));
    } else if (type instanceof Class<?> plain
        && plain.getName().startsWith("io.kinema")
        && !plain.isEnum()
        && seen.add(plain)) {
      List<Method> properties =
          new ArrayList<>(
              Stream.of(plain.getMethods())
                  .filter(
                      method ->
                          method.getName().matches("get(?!Class).+")
                              && method.getParameterCount() == 0)
                  .toList());
      Stream.ofNullable(plain.getRecordComponents())
          .flatMap(Stream::of)
          .forEach(component -> properties.add(component.getAccessor()));
      assertThat(properties).as(plain.getName()).isNotEmpty();
      properties.forEach(property -> visit(property.getGenericReturnType(), seen));
    }
  }
}
