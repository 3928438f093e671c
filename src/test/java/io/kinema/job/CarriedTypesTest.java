package io.kinema.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.codec.CodecParameters;
import io.kinema.core.Limits;
import io.kinema.internal.codec.DecoderSpec;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.net.URISyntaxException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Follows the declared types of every task and result, so that no setting is left to chance. */
class CarriedTypesTest {
  private static final Set<Class<?>> PLAIN =
      Set.of(
          boolean.class,
          int.class,
          long.class,
          double.class,
          Boolean.class,
          Integer.class,
          Long.class,
          Double.class,
          String.class,
          byte[].class,
          float[].class,
          List.class,
          Set.class,
          Map.class,
          Duration.class,
          Path.class,
          Charset.class,
          ByteBuffer.class,
          Optional.class,
          OptionalInt.class,
          OptionalLong.class,
          OptionalDouble.class,
          AtomicBoolean.class,
          AtomicReference.class,
          Limits.class);

  private final List<Class<?>> classes = new ArrayList<>();
  private final Set<Class<?>> seen = new HashSet<>();
  private final Set<String> uncarried = new HashSet<>();

  @Test
  void onlyStreamsAndFunctionsCannotReachAWorker()
      throws IOException, ClassNotFoundException, URISyntaxException {
    loadClasses();
    follow(Task.class, "a task");
    for (Class<?> type : classes) {
      for (Type parent : type.getGenericInterfaces()) {
        if (parent instanceof ParameterizedType job
            && (Task.class.isAssignableFrom(type) || InputJob.class.isAssignableFrom(type))) {
          follow(job.getActualTypeArguments()[0], "the result of " + type.getSimpleName());
        }
      }
    }
    // A handover replaces the streams and channels, and a function on frames is refused.
    assertThat(uncarried)
        .containsExactlyInAnyOrder(
            "InputSpec.stream",
            "InputSpec.channel",
            "OutputSpec.stream",
            "OutputSpec.channel",
            "EncodingSpec.step");
  }

  private void loadClasses() throws IOException, ClassNotFoundException, URISyntaxException {
    Path root = Path.of(Task.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.toList()) {
        String name = root.relativize(file).toString().replace(File.separatorChar, '.');
        if (name.matches("io\\.kinema\\.[\\w.$]+\\.class")) {
          classes.add(
              Class.forName(
                  name.replaceFirst("\\.class$", ""), false, Task.class.getClassLoader()));
        }
      }
    }
  }

  private void follow(Type type, String place) {
    if (type instanceof ParameterizedType generic) {
      follow(generic.getRawType(), place);
      Stream.of(generic.getActualTypeArguments()).forEach(part -> follow(part, place));
    } else if (type instanceof Class<?> plain && !PLAIN.contains(plain) && !plain.isEnum()) {
      followParts(plain.equals(CodecParameters.class) ? DecoderSpec.class : plain, place);
    }
  }

  private void followParts(Class<?> type, String place) {
    if (!classes.contains(type) || !(type.isRecord() || type.isInterface())) {
      uncarried.add(place);
    } else if (type.isInterface()) {
      classes.stream()
          .filter(each -> type.isAssignableFrom(each) && !each.isInterface())
          .forEach(each -> follow(each, each.getName()));
    } else if (seen.add(type)) {
      for (RecordComponent part : type.getRecordComponents()) {
        follow(part.getGenericType(), type.getSimpleName() + "." + part.getName());
      }
    }
  }
}
