package io.kinema;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** From the top down. A package uses only its own subpackages and the rows below. */
  private static final List<String> LAYERS =
      List.of(
          "cli",
          "desktop",
          "",
          "batch",
          "worker command",
          "thumbnail transcode",
          "track job",
          "format",
          "codec filter",
          "frame io",
          "internal",
          "core");

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.kinema");

  private static Stream<String> packages(String layer) {
    return Arrays.stream(layer.split(" ", -1))
        .map(name -> name.isEmpty() ? "io.kinema" : "io.kinema." + name + "..");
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
