package io.kinema;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.InstanceofCheck;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import io.kinema.testing.Api;
import io.kinema.transcode.edit.EditSpec;
import io.kinema.transcode.production.Goal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  // Each tier from the top down. A package uses only its own subpackages and the rows below.
  private static final List<String> TOOLS =
      List.of("cli", "desktop", "", "batch", "worker command");
  private static final List<String> JOBS = List.of("thumbnail transcode", "track job");
  private static final List<String> BINDINGS =
      List.of("format", "codec filter", "frame io", "internal", "core");

  private static final List<String> LAYERS =
      Stream.of(TOOLS, JOBS, BINDINGS).flatMap(List::stream).toList();

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.kinema");

  private static Stream<String> packages(String layer) {
    return Arrays.stream(layer.split(" ", -1))
        .map(name -> name.isEmpty() ? "io.kinema" : "io.kinema." + name + "..");
  }

  private static String[] packages(List<String> tier) {
    return tier.stream().flatMap(ArchitectureTest::packages).toArray(String[]::new);
  }

  @Test
  void eachTierKnowsNothingOfThoseAboveIt() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("tools")
        .definedBy(packages(TOOLS))
        .layer("jobs")
        .definedBy(packages(JOBS))
        .layer("bindings")
        .definedBy(packages(BINDINGS))
        .whereLayer("tools")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("jobs")
        .mayOnlyBeAccessedByLayers("tools")
        .check(CLASSES);
  }

  @Test
  void theInsideNeitherWrapsNorUnwrapsPublicClasses() {
    String[] exported =
        Api.types().stream().map(Class::getPackageName).distinct().toArray(String[]::new);
    noClasses()
        .that()
        .resideOutsideOfPackages(exported)
        .and()
        .resideOutsideOfPackage("..access")
        .and()
        .doNotHaveSimpleName("Serializer")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(".*\\.(Frame|Io|Codec|Thumbnail)Access")
        .check(CLASSES);
  }

  @Test
  void nothingTestsTheTypeOfAnEditOrAGoal() {
    assertThat(
            CLASSES.stream()
                .flatMap(type -> type.getCodeUnits().stream())
                .flatMap(code -> code.getInstanceofChecks().stream())
                .map(InstanceofCheck::getRawType))
        .isNotEmpty()
        .noneMatch(type -> type.isAssignableTo(EditSpec.class) || type.isAssignableTo(Goal.class));
  }

  @Test
  void noPackageHasMoreThan32FilesAndNoTwoClassesShareAName() throws IOException {
    try (Stream<Path> tree = Files.walk(Path.of("src/main/java"))) {
      List<Path> files = tree.filter(Files::isRegularFile).toList();
      assertThat(
              files.stream().collect(Collectors.groupingBy(Path::getParent, Collectors.counting())))
          .allSatisfy(
              (folder, count) -> assertThat(count).as("%s", folder).isLessThanOrEqualTo(32));
      assertThat(
              files.stream()
                  .map(file -> file.getFileName().toString())
                  .filter(name -> !name.equals("package-info.java")))
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void aPackageUsesOnlyTheLayersBelowIt() {
    for (int row = 0; row < LAYERS.size(); row++) {
      for (String own : packages(LAYERS.get(row)).toList()) {
        String[] forbidden =
            LAYERS.subList(0, row + 1).stream()
                .flatMap(ArchitectureTest::packages)
                .filter(name -> !name.equals(own))
                .toArray(String[]::new);
        noClasses()
            .that()
            .resideInAPackage(own)
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(forbidden)
            .check(CLASSES);
      }
    }
  }

  @Test
  void everyPackageHasALayer() {
    noClasses()
        .should()
        .resideOutsideOfPackages(
            LAYERS.stream().flatMap(ArchitectureTest::packages).toArray(String[]::new))
        .check(CLASSES);
  }

  @Test
  void noFieldIsPublicAndMutable() {
    fields().that().arePublic().should().beFinal().check(CLASSES);
  }

  @Test
  void thereAreNoCycles() {
    // An access package is the unexported half of its parent, so the two are one slice.
    slices()
        .assignedFrom(
            new SliceAssignment() {
              @Override
              public SliceIdentifier getIdentifierOf(JavaClass type) {
                return SliceIdentifier.of(type.getPackageName().replaceFirst("\\.access$", ""));
              }

              @Override
              public String getDescription() {
                return "packages";
              }
            })
        .should()
        .beFreeOfCycles()
        .check(CLASSES);
  }

  @Test
  void onlyTheLowerLayersTouchTheBindings() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            packages("format codec filter frame io internal").toArray(String[]::new))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.bytedeco..")
        .check(CLASSES);
  }

  @Test
  void onlyWorkersAndTheShellStartProcesses() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.kinema.worker")
        .and()
        .doNotHaveSimpleName("ShellCommand")
        .should()
        .dependOnClassesThat()
        .areAssignableTo(ProcessBuilder.class)
        .check(CLASSES);
  }
}
