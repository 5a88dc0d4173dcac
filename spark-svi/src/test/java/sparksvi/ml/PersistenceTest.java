package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.BadInputException;
import sparksvi.FreshJvm;
import sparksvi.LocalSpark;
import sparksvi.Planted;

class PersistenceTest {
  private static final Path RELEASED = Path.of("src/test/resources/models");
  private static final Dataset<Row> BITS = Planted.frame(Planted.bits(30, 2, 1));

  @TempDir Path folder;

  /** Run in a fresh JVM: loads a pipeline, and writes its stages' Params and its output. */
  public static void main(String[] args) throws IOException {
    SparkSession spark = LocalSpark.session();
    Files.writeString(Path.of(args[1]), describe(PipelineModel.load(args[0])));
    spark.stop();
  }

  /** As a Connect server does with each model that it holds. */
  @Test
  void aLocalSaveIgnoresHadoopsDefaultFileSystem() throws IOException {
    SparkSession elsewhere = LocalSpark.session().newSession();
    elsewhere.conf().set("fs.defaultFS", "absent:///");
    SparseGammaDEFModel model =
        new SparseGammaDEF().setK(2).setMaxIter(2).setKeepTrainingState(true).fit(BITS);
    String path = folder.resolve("model").toString();

    model.write().session(elsewhere).saveToLocal(path);
    model.releaseTrainingState();

    SparseGammaDEFModel loaded = SparseGammaDEFModel.read().session(elsewhere).loadFromLocal(path);
    assertThat(loaded.weightMeans(0)).isEqualTo(model.weightMeans(0));
    assertThat(loaded.hasTrainingState()).isFalse();
  }

  @Test
  @Tag("slow")
  void aPipelineGivesTheSameParamsAndOutputInAFreshJvm() throws Exception {
    SparseGammaDEF def =
        offDefault(new SparseGammaDEF(), "def")
            .setLayers(3, 5)
            .setK(3)
            .setTopShape(0.2)
            .setTopRate(0.4)
            .setLayerShape(0.3)
            .setRowLatents("kept")
            .setWeightShape(0.2)
            .setWeightRate(0.5)
            .setTopicDistributionCol("topics")
            .setUpperDistributionCol("groups");
    BetaGammaFactorization binary =
        offDefault(new BetaGammaFactorization(), "binary")
            .setK(3)
            .setLatentAlpha(2)
            .setLatentBeta(3)
            .setFitIntercept(true)
            .setRowLatents("kept")
            .setWeightShape(0.2)
            .setWeightRate(0.5);
    for (Params stage : List.<Params>of(def, binary)) {
      assertThat(stage.params()).allMatch(stage::isSet);
    }
    Pipeline pipeline = new Pipeline().setStages(new PipelineStage[] {def, binary});
    PipelineModel fitted = pipeline.fit(renamed());
    fitted.save(folder + "/fitted");
    Arrays.stream(fitted.stages()).forEach(stage -> ((SviModel<?>) stage).releaseTrainingState());

    FreshJvm.run(List.of(), getClass(), folder + "/fitted", folder + "/out").succeeded();
    assertThat(folder.resolve("out")).hasContent(describe(fitted));

    pipeline.save(folder + "/unfitted");
    assertThat(
            Pipeline.load(folder + "/unfitted")
                .getStages()[0]
                .explainParams()
                .replaceAll("\\[I@\\w+", ""))
        .isEqualTo(def.explainParams().replaceAll("\\[I@\\w+", ""));
  }

  @Test
  void theVocabularyTraceAndInitialModelComeBack() throws IOException {
    Attribute[] words =
        IntStream.range(0, 20)
            .mapToObj(i -> NumericAttribute.defaultAttr().withName("词" + i))
            .toArray(Attribute[]::new);
    SparseGammaDEFModel model =
        small()
            .fit(BITS.withMetadata("features", new AttributeGroup("features", words).toMetadata()));
    small().setInitialModel(model).save(folder + "/estimator");

    SparseGammaDEFModel loaded = SparseGammaDEF.load(folder + "/estimator").initialModel;
    assertThat(loaded.vocabulary()).hasSize(20).startsWith("词0");
    assertThat(loaded.summary().trace().toString()).isEqualTo(model.summary().trace().toString());
    assertThat(loaded.factorShares(0)).isEqualTo(model.factorShares(0));
    assertThat(loaded.weightMeans(0)).isEqualTo(model.weightMeans(0));
  }

  @Test
  void aFailedSaveLeavesTheEarlierModelWhole() throws IOException {
    String path = folder + "/model";
    SparseGammaDEFModel earlier = small().fit(BITS);
    earlier.save(path);
    assertThatThrownBy(() -> earlier.save(path)).hasMessageContaining("overwrite");

    // Its weights can be written, but the training state that it shares with its copy is gone.
    SparseGammaDEFModel later = small().setSeed(9).setKeepTrainingState(true).fit(BITS);
    later.copy(ParamMap.empty()).releaseTrainingState();
    assertThatThrownBy(() -> later.write().overwrite().save(path))
        .hasStackTraceContaining("Checkpoint block");

    assertThat(SparseGammaDEFModel.load(path).weightMeans(0)).isEqualTo(earlier.weightMeans(0));
    assertThat(folder.toFile().list()).containsExactly("model");
  }

  @Test
  void newerDamagedAndForeignModelsGetClearErrors() throws IOException {
    String path = folder + "/model";
    small().fit(BITS).save(path);
    assertThatThrownBy(() -> BetaGammaFactorizationModel.load(path))
        .hasMessageContaining("holds a sparksvi.ml.SparseGammaDEFModel");
    assertThatThrownBy(() -> SparseGammaDEFModel.load(folder + "/none"))
        .hasMessageContaining("is not a saved");

    Path weights = Path.of(path, "weights.npz");
    byte[] bytes = Files.readAllBytes(weights);

    Files.write(weights, Arrays.copyOf(bytes, bytes.length / 2));
    assertThatThrownBy(() -> SparseGammaDEFModel.load(path))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("is damaged");

    Path metadata = Path.of(path, "metadata/part-00000");
    Files.writeString(
        metadata,
        Files.readString(metadata).replaceAll("\"formatVersion\":\\d+", "\"formatVersion\":99"));
    assertThatThrownBy(() -> SparseGammaDEFModel.load(path))
        .hasMessageContainingAll("version 99", "newer spark-svi");
  }

  /** These were saved once, by the release that the folder names. Never save them again. */
  @ParameterizedTest
  @ValueSource(strings = {"v1/def", "v1/beta-gamma", "v2/def", "v2/beta-gamma"})
  void releasedModelsOpenWhole(String name) throws IOException {
    LocalSpark.session();
    FactorModel<?> model = (FactorModel<?>) SviModel.loadAny(RELEASED.resolve(name).toString());
    JsonNode expected = new ObjectMapper().readTree(RELEASED.resolve(name + ".json").toFile());
    assertThat(model.weightMeans(0).toArray())
        .isEqualTo(new ObjectMapper().treeToValue(expected.get("weightMeans"), double[].class));
    assertThat(model.summary().elbo()).isEqualTo(expected.get("elbo").asDouble());
    assertThat(model.vocabulary()).hasSize(20).startsWith("w0");
    assertThat(model.hasTrainingState()).isTrue();
    assertThat(model.locals().rows().count()).isEqualTo(30);
    assertThat(model.evaluate(BITS).perplexity())
        .isCloseTo(expected.get("perplexity").asDouble(), withinPercentage(5));
  }

  @Test
  void formatOneOpensWithItsParamsAsPriorsAndNoIntercept() {
    LocalSpark.session();
    SparseGammaDEFModel def = SparseGammaDEFModel.load(RELEASED.resolve("v1/def").toString());
    BetaGammaFactorizationModel binary =
        BetaGammaFactorizationModel.load(RELEASED.resolve("v1/beta-gamma").toString());

    assertThat(def.fitted().model().priors().units("weightRate", 1)).containsExactly(0.3);
    assertThat(binary.interceptVector().toArray()).containsOnly(0);
    assertThat(binary.factors(0, 1))
        .extracting(Factor::direction)
        .containsOnly(Factor.Direction.BOTH);
  }

  private static SparseGammaDEF small() {
    return new SparseGammaDEF().setK(2).setMaxIter(2);
  }

  private static Dataset<Row> renamed() {
    return BITS.withColumnRenamed("features", "x.y");
  }

  private <M extends SviModel<M>, E extends SviEstimator<E, M> & FactorParams<E>> E offDefault(
      E stage, String name) {
    return stage
        .setFeaturesCol("x.y")
        .setLatentCol(name + "Latent")
        .setLatentStdDevCol(name + "Sd")
        .setUpperLatentsCol(name + "Upper")
        .setElboCol(name + "Elbo")
        .setReconstructionCol(name + "Rates")
        .setHeldOutCol(name + "HeldOut")
        .setHeldOutFraction(0.3)
        .setHandleInvalid("skip")
        .setAllowMissing(true)
        .setInferenceSteps(7)
        .setSeed(Long.MIN_VALUE + 1)
        .setMaxIter(3)
        .setTol(0.1)
        .setStepSize(0.05)
        .setBatchFraction(0.5)
        .setNumPartitions(2)
        .setRecipe("paper")
        .setOptimizer("adam")
        .setEstimator("advi")
        .setNumDraws(2)
        .setAntithetic(true)
        .setShapeAugmentation(2)
        .setRsviCorrection(false)
        .setCheckpointDir(folder + "/" + name)
        .setCheckpointInterval(2)
        .setResume(true)
        .setKeepTrainingState(true);
  }

  private static String describe(PipelineModel pipeline) {
    StringBuilder text = new StringBuilder();
    for (Params stage : pipeline.stages()) {
      for (Param<?> param : stage.params()) {
        text.append(param)
            .append(Arrays.deepToString(new Object[] {stage.get(param).get()}))
            .append('\n');
      }
    }
    pipeline
        .transform(renamed())
        .toJSON()
        .collectAsList()
        .forEach(row -> text.append(row).append('\n'));
    return text.toString();
  }
}
