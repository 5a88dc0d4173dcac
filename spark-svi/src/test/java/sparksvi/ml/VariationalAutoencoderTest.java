package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.BadInputException;
import sparksvi.LocalSpark;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;

class VariationalAutoencoderTest {
  private static final int COLUMNS = 12;
  private static final List<double[]> STRIPES =
      IntStream.range(0, 90).mapToObj(row -> stripe(row % 3)).toList();

  private static VariationalAutoencoderModel model;

  @BeforeAll
  static void fit() {
    model = small().setMaxIter(150).fit(frame(STRIPES));
  }

  /** Three patterns are worth -log 3 = -1.1 a row, and independent columns -7.6. */
  @Test
  void learnsThePatternsAndTheirScale() {
    AutoencoderEvaluation scores = model.evaluate(frame(STRIPES));
    assertThat(scores.numRows()).isEqualTo(90);
    assertThat(scores).asString().contains("logLikelihoodPerRow=" + scores.logLikelihoodPerRow());
    assertThat(scores.logLikelihoodPerRow())
        .isBetween(-2.0, -0.8)
        .isGreaterThan(scores.elboPerRow());
    assertThat(model.summary().elbo() / 90).isCloseTo(scores.elboPerRow(), within(0.5));
    assertThat(model.effectiveMaxValue()).isEqualTo(255);
    assertThat(model.summary().totalIterations()).isEqualTo(150);
  }

  @Test
  void reconstructsRowsAndFillsInWhatIsMissing() {
    double[] gapped = stripe(1);
    gapped[0] = Double.NaN;
    for (Row row : outputs(model, List.of(stripe(1), gapped))) {
      assertThat(row.<Vector>getAs("latent").size()).isEqualTo(2);
      assertThat(row.<Vector>getAs("reconstruction").toArray())
          .containsExactly(stripe(1), within(25.0));
    }
  }

  @Test
  void aRowsOutputDoesNotDependOnItsNeighbours() {
    List<double[]> rows = new ArrayList<>();
    for (int row = 0; row < 150; row++) {
      int shade = row;
      rows.add(IntStream.range(0, COLUMNS).mapToDouble(column -> shade * column % 256).toArray());
    }
    List<Row> forwards = new ArrayList<>(outputs(model, rows));
    Collections.reverse(rows);
    Collections.reverse(forwards);
    assertThat(outputs(model, rows)).isEqualTo(forwards);
    assertThat(outputs(model, rows.subList(70, 71))).isEqualTo(forwards.subList(70, 71));
  }

  @Test
  void samplesAreMostlyThePatternsAndDependOnTheSeedAlone() {
    List<Row> samples = model.sample(200, 1).collectAsList();
    assertThat(samples)
        .hasSize(200)
        .filteredOn(
            row ->
                STRIPES.stream().anyMatch(each -> Vectors.dense(each).equals(row.<Vector>getAs(0))))
        .hasSizeGreaterThan(100);
    assertThat(model.sample(70, 1).collectAsList()).isEqualTo(samples.subList(0, 70));
    assertThat(model.sample(70, 2).collectAsList()).isNotEqualTo(samples.subList(0, 70));
  }

  @Test
  void savesLoadsAndGoesOnExactly(@TempDir Path folder) throws IOException {
    VariationalAutoencoder estimator =
        small()
            .setLikelihood("logistic")
            .setObjective("iwae")
            .setSampler("cheng")
            .setPosterior("log-normal")
            .setFlow("planar")
            .setFlowLength(2)
            .setKlWarmUp(0)
            .setCooldown(0)
            .setKeepTrainingState(true);
    VariationalAutoencoderModel whole = estimator.setMaxIter(6).fit(frame(STRIPES));
    VariationalAutoencoderModel half = estimator.setMaxIter(3).fit(frame(STRIPES));
    estimator.setInitialModel(half).save(folder.resolve("estimator").toString());
    VariationalAutoencoderModel continued =
        VariationalAutoencoder.load(folder.resolve("estimator").toString()).fit(frame(STRIPES));
    continued.save(folder.resolve("model").toString());
    VariationalAutoencoderModel loaded =
        VariationalAutoencoderModel.load(folder.resolve("model").toString());

    List<double[]> rows = STRIPES.subList(0, 3);
    assertThat(outputs(loaded, rows))
        .isEqualTo(outputs(whole, rows))
        .isNotEqualTo(outputs(half, rows));
    List.of(whole, half, continued, loaded).forEach(SviModel::releaseTrainingState);
  }

  /** The saved model is {@link #model} as the first release fitted it. */
  @Test
  void opensTheFirstReleasesModel() {
    VariationalAutoencoderModel saved =
        VariationalAutoencoderModel.load(getClass().getResource("/models/v1/vae").toString());
    Row row = outputs(saved, List.of(stripe(2))).get(0);
    assertThat(row.<Vector>getAs("latent").toArray())
        .containsExactly(new double[] {0.7221674, -0.9842681}, within(1e-4));
    assertThat(row.<Vector>getAs("reconstruction").toArray())
        .containsExactly(stripe(2), within(25.0));
  }

  /** The patterns are the lines of a 3 x 4 picture, whose size only the file tells. */
  @Test
  void convolutionsLearnPicturesOfTheInputsSizeAndLoadAgain(@TempDir Path folder)
      throws IOException {
    ByteBuffer idx = ByteBuffer.allocate(16 + STRIPES.size() * COLUMNS);
    idx.putInt(0x803).putInt(STRIPES.size()).putInt(3).putInt(4);
    STRIPES.stream().flatMapToDouble(Arrays::stream).forEach(grey -> idx.put((byte) (int) grey));
    Path file = Files.write(folder.resolve("images.idx"), idx.array());
    VariationalAutoencoderModel fitted;
    try (InputMatrix pictures = new MatrixReader(LocalSpark.session()).read(file.toString())) {
      fitted = convolutional().setMaxIter(200).fit(pictures.dataFrame());
    }
    fitted.save(folder.resolve("model").toString());

    VariationalAutoencoderModel loaded =
        VariationalAutoencoderModel.load(folder.resolve("model").toString());

    assertThat(loaded.evaluate(frame(STRIPES)).logLikelihoodPerRow()).isBetween(-2.0, -0.8);
    assertThat(outputs(loaded, STRIPES).subList(70, 71))
        .isEqualTo(outputs(fitted, STRIPES.subList(70, 71)));
    VariationalAutoencoderModel told =
        convolutional().setImageWidth(4).setMaxIter(200).fit(frame(STRIPES));
    assertThat(outputs(told, STRIPES)).isEqualTo(outputs(loaded, STRIPES));
    VariationalAutoencoderModel continued =
        convolutional().setInitialModel(loaded).setMaxIter(1).fit(frame(STRIPES));
    assertThat(continued.summary().totalIterations()).isEqualTo(201);
  }

  @Test
  void convolutionsNeedAWidthThatFitsTheColumns() {
    assertRefused(convolutional(), "12 columns make no square. Set imageWidth.");
    assertRefused(
        convolutional().setImageWidth(5), "imageWidth is 5, and 12 columns make no whole");
  }

  @Test
  void refusesSettingsThatItWouldIgnore() {
    assertRefused(convolutional().setLayers(4), "layers does not apply to convolutions");
    assertRefused(small().setChannels(4), "channels is set, but there are no convolutions");
    assertRefused(small().setEstimator("rsvi"), "estimator does not apply");
    assertRefused(small().setInferenceSteps(5), "inferenceSteps does not apply");
    assertRefused(small().setUpperLatentsCol("upper"), "upperLatentsCol does not apply");
    assertRefused(small().setOptimizer("adaptive"), "adam alone");
    assertRefused(small().setNumDraws(3), "even numDraws, not 3");
    assertRefused(small().setSampler("iid").setExactAntithetic(true), "exactAntithetic");
    assertRefused(small().setFlowLength(3), "there is no flow");
    assertRefused(small().setPosterior("exponential").setFlow("planar"), "below zero");
    assertRefused(small().setPosterior("cauchy").setLatentStdDevCol("sd"), "no standard deviation");
  }

  @Test
  void refusesValuesOffItsScale() {
    assertRefused(small().setMaxValue(16), "Row 0 (from 0) has 255.0 at column 0");
    assertThatThrownBy(() -> small().fit(frame(List.of(new double[] {0, -1}))))
        .hasMessageContaining("-1.0 at column 1");
    assertThatThrownBy(() -> small().fit(frame(List.of(new double[] {0.1, 0.1, 2}))))
        .hasMessageContaining("2.0 at column 2, in data that seems to run from 0 to 1.0");
    VariationalAutoencoderModel binary = model.copy(ParamMap.empty()).setMaxValue(1);
    assertThatThrownBy(() -> binary.evaluate(frame(STRIPES))).hasMessageContaining("Set maxValue");
  }

  private static void assertRefused(VariationalAutoencoder estimator, String reason) {
    assertThatThrownBy(() -> estimator.fit(frame(STRIPES)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(reason);
  }

  private static VariationalAutoencoder small() {
    return new VariationalAutoencoder().setLayers(16).setK(2).setStepSize(0.05);
  }

  private static VariationalAutoencoder convolutional() {
    return new VariationalAutoencoder()
        .setArchitecture("convolutional")
        .setChannels(12, 12)
        .setK(2)
        .setStepSize(0.02);
  }

  private static List<Row> outputs(VariationalAutoencoderModel fitted, List<double[]> rows) {
    return fitted
        .copy(ParamMap.empty())
        .setAllowMissing(true)
        .setLatentStdDevCol("deviation")
        .setElboCol("elbo")
        .setLogLikelihoodCol("logLikelihood")
        .setReconstructionCol("reconstruction")
        .transform(frame(rows))
        .collectAsList();
  }

  private static double[] stripe(int index) {
    double[] row = new double[COLUMNS];
    Arrays.fill(row, 4 * index, 4 * index + 4, 255);
    return row;
  }

  private static Dataset<Row> frame(List<double[]> rows) {
    return LocalSpark.session()
        .createDataFrame(
            rows.stream().map(row -> RowFactory.create(Vectors.dense(row))).toList(),
            new StructType().add("features", SQLDataTypes.VectorType()));
  }
}
