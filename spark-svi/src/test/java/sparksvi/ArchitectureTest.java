package sparksvi;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaField;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.JavaType;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.model.BlockModel;

/** Holds the code to what CONTRIBUTING.md says of it. */
class ArchitectureTest {
  /** The packages of spark-svi-core, less "sparksvi.". Each may use only those before it. */
  private static final List<String> CORE =
      List.of(
          "internal",
          "",
          "math",
          "internal.kernel",
          "family",
          "gradient",
          "optim",
          "inference",
          "internal.family",
          "internal.settings",
          "internal.data",
          "internal.pass",
          "internal.model",
          "internal.engine",
          "internal.fit",
          "internal.graph",
          "internal.arrow",
          "internal.joint",
          "internal.posterior",
          "internal.language",
          "model",
          "model.custom",
          "internal.models.poisson",
          "internal.models.def",
          "internal.models.betagamma",
          "internal.models.vae",
          "internal.models.traced",
          "internal.models.custom",
          "internal.fitted",
          "internal.format",
          "internal.bayes",
          "internal.formula",
          "internal.mixed");

  /** Those that follow. The serving classes of "ml" are in the core too. */
  private static final List<String> ON_SPARK =
      List.of(
          "internal.spark",
          "internal.fs",
          "internal.store",
          "internal.score",
          "internal.transform",
          "internal.fields",
          "internal.regression",
          "ml",
          "internal.io.file",
          "internal.io.rows",
          "internal.io.records",
          "internal.io.text",
          "internal.io.table",
          "internal.io.sparse",
          "internal.io.image",
          "internal.io.parquet",
          "internal.io.events",
          "internal.io.json",
          "internal.io.array",
          "internal.io",
          "io",
          "internal.report",
          "internal.frontend",
          "internal.python",
          "cli");

  private static final List<String> LAYERS =
      Stream.concat(CORE.stream(), ON_SPARK.stream()).toList();

  private static final int MAX_FILES_IN_A_PACKAGE = 30;

  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("sparksvi");

  @Test
  void dependenciesPointOneWaySoNoPackagesFormACycle() {
    assertThat(LIBRARY.stream().map(ArchitectureTest::packageOf).distinct())
        .containsExactlyInAnyOrderElementsOf(LAYERS);
    assertThat(dependencies((from, to) -> isOurs(to) && layer(packageOf(to)) > layer(from)))
        .isEmpty();
  }

  @Test
  void theFormatsShareCodeThatKnowsNoneOfThem() {
    Set<String> shared = Set.of("internal.io.file", "internal.io.rows", "internal.io.records");
    assertThat(
            dependencies(
                (from, to) ->
                    packageOf(from).startsWith("internal.io.")
                        && packageOf(to).startsWith("internal.io")
                        && !packageOf(to).equals(packageOf(from))
                        && !shared.contains(packageOf(to))))
        .isEmpty();
  }

  @Test
  void theCoreHasItsPackagesAndNoSpark() {
    Predicate<JavaClass> isInCore =
        type -> type.getSource().orElseThrow().getUri().toString().contains("spark-svi-core");

    assertThat(LIBRARY.stream().filter(type -> !packageOf(type).equals("ml")))
        .allMatch(type -> isInCore.test(type) == CORE.contains(packageOf(type)));
    assertThat(
            dependencies(
                (from, to) ->
                    isInCore.test(from)
                        && to.getName().matches("(org\\.apache\\.(spark|hadoop)|scala)\\..*")))
        .isEmpty();
  }

  @Test
  void aModelImplementsEightMethodsAtMost() {
    assertThat(LIBRARY.get(BlockModel.class).getMethods())
        .filteredOn(method -> isVisible(method.getModifiers()))
        .hasSizeLessThanOrEqualTo(8);
  }

  /** What sets a latent apart, such as its axis, is a property of its own. */
  @ParameterizedTest
  @ValueSource(strings = {"engine", "fit"})
  void theFittingLoopPicksNoGlobalByItsIndex(String name) throws IOException {
    Pattern indexed =
        Pattern.compile("(?i)(globals|states)(\\(\\))?(\\[\\d|\\.get\\(\\d)|global (==|>|!=) \\d");
    try (Stream<Path> sources =
        Files.list(Path.of("../spark-svi-core/src/main/java/sparksvi/internal", name))) {
      assertThat(sources)
          .isNotEmpty()
          .allSatisfy(file -> assertThat(file).content().doesNotContainPattern(indexed));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "internal.models.def, SparseGammaDEF",
    "internal.models.betagamma, BetaGamma",
    "internal.models.vae, VariationalAutoencoder",
    "internal.models.custom, Custom"
  })
  void onlyItsStageAndTheListOfModelsUseAModelsPackage(String name, String stage) {
    assertThat(
            LIBRARY.stream()
                .filter(type -> packageOf(type).equals(name))
                .flatMap(type -> type.getDirectDependenciesToSelf().stream())
                .map(Dependency::getOriginClass)
                .filter(type -> !packageOf(type).equals(name))
                .map(JavaClass::getName)
                .filter(type -> !type.startsWith("sparksvi.ml." + stage))
                .distinct())
        .containsExactly(ModelKind.class.getName());
  }

  /** Scala's private[spark] leaves no mark in a class file, so what we know of is listed here. */
  @Test
  void oneClassUsesSparksPrivateApi() {
    String types =
        "org\\.apache\\.spark\\.(SparkEnv|ContextCleaner|ExecutorAllocationClient|sql\\.(execution|internal)\\..*|status\\..*|storage\\.(?!StorageLevel).*|util\\.(CallSite|KnownSizeEstimation|Utils).*)";
    String methods =
        "org\\.apache\\.spark\\.(SparkContext\\.(conf|env|cleaner|unpersistRDD|executorMemory|maxNumConcurrentTasks|resourceProfileManager|schedulerBackend|listenerBus|statusStore|progressBar)|rdd\\.RDD\\.(conf|isLocallyCheckpointed)|TaskContext\\.killTaskIfInterrupted)\\(.*";

    noClasses()
        .that()
        .haveNameNotMatching(".*\\.SparkInternals(\\$.*)?")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(types)
        .orShould()
        .accessTargetWhere(
            describe(
                "is private to Spark", access -> access.getTarget().getFullName().matches(methods)))
        .check(LIBRARY);
  }

  @Test
  void onePackageKnowsSparksQueryPlans() {
    noClasses()
        .that()
        .resideOutsideOfPackage("sparksvi.internal.transform")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.spark.sql.catalyst..")
        .check(LIBRARY);
  }

  @Test
  void theApiMentionsInternalTypesOnlyInMarkedMembers() {
    List<JavaClass> api = LIBRARY.stream().filter(ArchitectureTest::isApi).toList();
    List<JavaMember> members =
        api.stream()
            .flatMap(type -> type.getMembers().stream())
            .filter(member -> isVisible(member.getModifiers()))
            .toList();

    assertThat(api).noneMatch(type -> type.isAnnotatedWith(Internal.class));
    assertThat(api).noneMatch(type -> mentionsInternal(supertypesAndBounds(type)));
    assertThat(members)
        .filteredOn(
            member -> member.isAnnotatedWith(Internal.class) || mentionsInternal(signature(member)))
        .allMatch(member -> member.isAnnotatedWith(Internal.class))
        .extracting(member -> member.getOwner().getSimpleName() + "." + member.getName())
        .containsExactlyInAnyOrder(
            "MatrixReader.<init>",
            "MatrixReader.alignTo",
            "MatrixReader.readColumns",
            "SviEstimator.fitRows",
            "SviEstimator.of",
            "SviModel.fitted",
            "SviModel.write",
            "SviModel.locals",
            "SviModel.withoutTrainingState",
            "SviModel.transformWith",
            "SviModel.scorerSetup",
            "Factor.<init>",
            "Factor.listOf",
            "TrainingSummary.of",
            "TrainingSummary.warnings",
            "Variable.toLatent",
            "Variable.requireSound",
            "InputMatrix.dataFrame",
            "InputMatrix.rdd",
            "InputMatrix.columnInfo",
            "SparseGammaDEFModel.<init>",
            "CustomModel.<init>",
            "BetaGammaFactorizationModel.<init>",
            "TextVectorizerModel.<init>",
            "BayesianModel.<init>",
            "BayesianModel.quantities",
            "FittedMixedModel.<init>",
            "FittedMixedModel.compared",
            "FittedMixedModel.inputColumns",
            "FittedMixedModel.mixedFit",
            "EventVectorizerModel.<init>",
            "VariationalAutoencoderModel.<init>");
  }

  @Test
  void noTwoTypesShareAName() {
    Map<String, List<JavaClass>> byName =
        LIBRARY.stream()
            .filter(ArchitectureTest::isNamed)
            .collect(groupingBy(JavaClass::getSimpleName));

    assertThat(byName.values()).filteredOn(types -> types.size() > 1).isEmpty();
  }

  @Test
  void packagesStaySmall() {
    Map<String, List<JavaClass>> files =
        LIBRARY.stream()
            .filter(type -> isNamed(type) && type.isTopLevelClass())
            .collect(groupingBy(ArchitectureTest::packageOf));
    // The stages share package-private state, so they cannot be split.
    files.remove("ml");

    assertThat(files)
        .allSatisfy(
            (name, types) ->
                assertThat(types).as(name).hasSizeLessThanOrEqualTo(MAX_FILES_IN_A_PACKAGE));
  }

  private static List<String> dependencies(BiPredicate<JavaClass, JavaClass> fromTo) {
    return LIBRARY.stream()
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .filter(
            use -> fromTo.test(use.getOriginClass(), use.getTargetClass().getBaseComponentType()))
        .map(Dependency::getDescription)
        .toList();
  }

  /** The reader takes a model, and two stages wrap the reader. One class does that for both. */
  private static int layer(JavaClass user) {
    return layer(user.getName().equals("sparksvi.ml.Vectorizing") ? "io" : packageOf(user));
  }

  private static int layer(String name) {
    return IntStream.range(0, LAYERS.size())
        .filter(layer -> LAYERS.get(layer).equals(name))
        .findFirst()
        .orElseThrow(() -> new AssertionError(name + " is in no layer"));
  }

  private static String packageOf(JavaClass type) {
    return type.getPackageName().replaceFirst("^sparksvi\\.?", "");
  }

  private static boolean isOurs(JavaClass type) {
    return type.getName().startsWith("sparksvi.");
  }

  private static boolean isNamed(JavaClass type) {
    return !type.isAnonymousClass() && !type.getSimpleName().matches("|package-info");
  }

  private static boolean isInternal(JavaClass type) {
    return type.getName().matches("sparksvi\\.(internal|cli)\\..*");
  }

  private static boolean isApi(JavaClass type) {
    return !isInternal(type)
        && isVisible(type.getModifiers())
        && type.getEnclosingClass().map(ArchitectureTest::isApi).orElse(true);
  }

  private static boolean isVisible(Set<JavaModifier> modifiers) {
    return modifiers.contains(JavaModifier.PUBLIC) || modifiers.contains(JavaModifier.PROTECTED);
  }

  private static List<JavaType> supertypesAndBounds(JavaClass type) {
    List<JavaType> types = new ArrayList<>(type.getInterfaces());
    type.getSuperclass().ifPresent(types::add);
    types.addAll(type.getTypeParameters());
    return types;
  }

  private static List<JavaType> signature(JavaMember member) {
    if (member instanceof JavaField field) {
      return List.of(field.getType());
    }
    JavaCodeUnit method = (JavaCodeUnit) member;
    List<JavaType> types = new ArrayList<>(method.getParameterTypes());
    types.add(method.getReturnType());
    types.addAll(method.getExceptionTypes());
    return types;
  }

  private static boolean mentionsInternal(List<JavaType> types) {
    return types.stream()
        .flatMap(type -> type.getAllInvolvedRawTypes().stream())
        .anyMatch(ArchitectureTest::isInternal);
  }
}
