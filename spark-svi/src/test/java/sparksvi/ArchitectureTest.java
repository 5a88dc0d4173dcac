package sparksvi;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** Each may import only those before it. */
  private static final List<String> LAYERS =
      List.of(
          "math",
          "family",
          "gradient",
          "optim",
          "inference",
          "model",
          "step",
          "train",
          "ml",
          "io",
          "report",
          "cli");

  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("sparksvi");

  @Test
  void importsPointOneWay() {
    for (int layer = 1; layer < LAYERS.size(); layer++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(0, layer)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(layer, layer + 1)))
          .check(LIBRARY);
    }
  }

  @Test
  void everythingBelowTheLoopWorksWithoutSpark() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(LAYERS.subList(0, LAYERS.indexOf("train"))))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.spark..", "org.apache.hadoop..")
        .check(LIBRARY);
  }

  @Test
  void theLoopKnowsNoModel() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(List.of("step", "train")))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("sparksvi.model.(*)")
        .check(LIBRARY);
  }

  private static String[] packages(List<String> layers) {
    return layers.stream().map(layer -> "sparksvi." + layer + "..").toArray(String[]::new);
  }
}
