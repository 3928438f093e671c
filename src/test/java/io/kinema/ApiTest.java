package io.kinema;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.methods;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.kinema.core.Result;
import io.kinema.testing.Api;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * {@code api.txt} lists what programs may rely on. Run with {@code -Dapi.add} to add new lines;
 * none may ever go.
 */
class ApiTest {
  private static final Path LISTING = Path.of("api.txt");

  private static List<String> listing() {
    return Api.types().stream()
        .flatMap(
            type ->
                Stream.concat(
                    Stream.concat(
                        Stream.of(type.toGenericString()),
                        Stream.concat(
                                Stream.ofNullable(type.getGenericSuperclass()),
                                Arrays.stream(type.getGenericInterfaces()))
                            .filter(
                                parent ->
                                    !parent
                                        .getTypeName()
                                        .matches("java.lang.(Object|Record|Enum).*"))
                            .map(parent -> type.getName() + " is " + parent.getTypeName())),
                    Stream.of(
                            type.getDeclaredFields(),
                            type.getDeclaredConstructors(),
                            type.getDeclaredMethods())
                        .<Member>flatMap(Arrays::stream)
                        .filter(
                            member ->
                                (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED))
                                        != 0
                                    && !member.isSynthetic()
                                    && !member.getName().matches("equals|hashCode|toString"))
                        .map(
                            member ->
                                member instanceof Executable callable
                                    ? callable.toGenericString()
                                    : ((java.lang.reflect.Field) member).toGenericString())
                        .sorted()))
        .map(
            line ->
                line.replaceAll(
                    "^public |\\bjava\\.(lang|util|time|nio\\.file)\\.(?=[A-Z])|io\\.kinema\\.",
                    ""))
        .toList();
  }

  @Test
  void theApiIsAsListed() throws IOException {
    List<String> listed = Files.readAllLines(LISTING);
    assertThat(listed.stream().filter(Predicate.not(Set.copyOf(listing())::contains)))
        .as("released, and now gone or changed")
        .isEmpty();
    if (System.getProperty("api.add") != null) {
      Files.write(LISTING, listing());
    }
    assertThat(
            listing().stream()
                .filter(Predicate.not(Set.copyOf(Files.readAllLines(LISTING))::contains)))
        .as("public, and not in api.txt")
        .isEmpty();
  }

  @Test
  void noSignatureNamesWhatIsNotExportedOrACheckedException() {
    assertThat(listing())
        .noneMatch(
            line ->
                line.matches(
                    ".*(bytedeco|internal\\.|\\.(plan|planner|engine|render|source|encode|spi|job|timing|edit)\\.[A-Z]| throws ).*"));
  }

  /** {@code job.overwrite();} does nothing, and an IDE must be able to say so. */
  @Test
  void aChangedCopyMustBeUsedAndTheResultOfARunNeedNot() {
    List<Class<?>> immutable =
        Api.types().stream()
            .filter(type -> type.isAnnotationPresent(CheckReturnValue.class))
            .toList();
    assertThat(Api.types())
        .filteredOn(
            type ->
                !type.getSimpleName().equals("Builder")
                    && !type.isRecord()
                    && !type.isEnum()
                    && !AutoCloseable.class.isAssignableFrom(type)
                    && Arrays.stream(type.getMethods())
                            .filter(
                                method ->
                                    !Modifier.isStatic(method.getModifiers())
                                        && method.getReturnType() == type)
                            .count()
                        > 1)
        .isSubsetOf(immutable);
    methods()
        .that()
        .areDeclaredInClassesThat()
        .areAnnotatedWith(CheckReturnValue.class)
        .and()
        .arePublic()
        .and()
        .haveRawReturnType(Result.class)
        .should()
        .beAnnotatedWith(CanIgnoreReturnValue.class)
        .check(new ClassFileImporter().importClasses(immutable));
  }

  @Test
  void everyValuePrintsItself() throws NoSuchMethodException {
    for (Class<?> type : Api.types()) {
      boolean hasInstances =
          Arrays.stream(type.getDeclaredMethods())
              .anyMatch(
                  method ->
                      Modifier.isPublic(method.getModifiers())
                          && !Modifier.isStatic(method.getModifiers()));
      if (hasInstances && !type.isInterface()) {
        assertThat(type.getMethod("toString").getDeclaringClass())
            .as(type.getName())
            .isNotEqualTo(Object.class);
      }
    }
  }
}
