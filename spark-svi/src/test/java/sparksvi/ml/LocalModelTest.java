package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.BadInputException;
import sparksvi.LocalSpark;
import sparksvi.Planted;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixFormat;
import sparksvi.io.MatrixReader;

class LocalModelTest {
  private static final List<Vector> COUNTS = Planted.hierarchy(200, 1);
  private static final List<Vector> BITS = Planted.bits(60, 2, 1);

  static Stream<Arguments> models() {
    Dataset<Row> bits = Planted.frame(BITS);
    return Stream.of(
        Arguments.of(
            new SparseGammaDEF().setLayers(24, 8, 4).setMaxIter(10).fit(Planted.frame(COUNTS)),
            COUNTS),
        Arguments.of(
            new BetaGammaFactorization().setK(3).setFitIntercept(true).setMaxIter(3).fit(bits),
            BITS),
        Arguments.of(
            new VariationalAutoencoder().setLayers(8).setK(2).setMaxIter(3).fit(bits), BITS));
  }

  @ParameterizedTest
  @MethodSource("models")
  void aSavedModelGivesEachRowWhatTransformDoes(
      SviModel<?> model, List<Vector> data, @TempDir Path folder) throws IOException {
    model.setLatentStdDevCol("sd");
    model.setElboCol("elbo");
    model.set("reconstructionCol", "rates");
    model.save(folder + "/model");
    LocalModel local = LocalModel.load(folder.resolve("model"));

    // The threads share the model, and each takes the rows in an order of its own.
    model.transform(Planted.frame(data)).collectAsList().parallelStream()
        .forEach(
            row -> {
              InferredRow inferred = local.infer(row.<Vector>getAs("features").toArray());
              assertThat(inferred.latent()).isEqualTo(row.<Vector>getAs("latent").toArray());
              assertThat(inferred.latentStdDev()).isEqualTo(row.<Vector>getAs("sd").toArray());
              assertThat(inferred.reconstruction()).isEqualTo(row.<Vector>getAs("rates").toArray());
              assertThat(inferred.elbo()).isEqualTo(row.<Double>getAs("elbo"));
            });
    assertThat(local.summary().elbo()).isEqualTo(model.summary().elbo());
  }

  @Test
  void textIsSplitAsTheModelsOwnWas(@TempDir Path folder) throws IOException {
    List<String> lines =
        new ArrayList<>(Collections.nCopies(20, "L'école enseigne l'histoire et l'algèbre"));
    lines.addAll(Collections.nCopies(20, "Le marché vend du fromage et du pain"));
    Path file = Files.write(folder.resolve("text.txt"), lines);
    MatrixReader reader =
        new MatrixReader(LocalSpark.session()).format(MatrixFormat.TEXT).language("french");
    SparseGammaDEFModel model;
    try (InputMatrix matrix = reader.read(file.toString())) {
      model = new SparseGammaDEF().setLayers(2, 1).setMaxIter(5).fit(matrix.dataFrame());
    }
    model.setTopicDistributionCol("topics").setUpperDistributionCol("groups");
    String text = "L’ÉCOLE, l'algèbre et la géométrie: école!";
    Path fresh = Files.writeString(folder.resolve("new.txt"), text);
    LocalModel local = model.toLocal();

    InferredRow inferred = local.infer(text);

    try (InputMatrix matrix = reader.alignTo(model).read(fresh.toString())) {
      Row row = model.transform(matrix.dataFrame()).first();
      assertThat(inferred.topicDistribution()).isEqualTo(row.<Vector>getAs("topics").toArray());
      assertThat(inferred.upperDistribution()[0])
          .isEqualTo(row.<Vector>getList(row.fieldIndex("groups")).get(0).toArray());
    }
    Factor school =
        local.liveFactors(0, 4).stream()
            .filter(topic -> topic.label().subList(0, 4).contains("école"))
            .findFirst()
            .orElseThrow();
    assertThat(inferred.topicDistribution()[school.index()]).isGreaterThan(0.8);
    assertThat(local.infer("wholly unknown").latent()[0]).isNaN();
    assertThat(local.infer("").latent()[0]).isPositive();
  }

  @Test
  void aBadRowIsRefusedAndTheModelGoesOn() {
    LocalModel local =
        new BetaGammaFactorization().setK(2).setMaxIter(1).fit(Planted.frame(BITS)).toLocal();
    double[] before = local.infer(Map.of(3, 1)).latent();

    assertThatThrownBy(() -> local.infer(new double[3]))
        .hasMessageContaining("has 3 columns, but the model has 20");
    assertThatThrownBy(() -> local.infer(Map.of(20, 1))).hasMessageContaining("no column 20");
    assertThatThrownBy(() -> local.infer(Map.of(3, 2)))
        .isInstanceOf(BadInputException.class)
        .hasMessageEndingWith("Binarize the data first.");
    assertThatThrownBy(() -> local.infer("text")).hasMessageContaining("have no names");
    assertThatThrownBy(() -> local.infer(Map.of()).topicDistribution())
        .hasMessageContaining("has no topicDistribution");
    assertThat(local.infer(Map.of(3, 1)).latent()).isEqualTo(before);
  }

  @Test
  void aFitsOwnSettingsCannotBeChangedUnderItsWeights(@TempDir Path folder) throws IOException {
    BetaGammaFactorizationModel model =
        new BetaGammaFactorization().setK(2).setMaxIter(1).fit(Planted.frame(BITS));
    model.set("k", 7);
    model.setInferenceSteps(1).save(folder + "/model");

    BetaGammaFactorizationModel loaded = BetaGammaFactorizationModel.load(folder + "/model");

    assertThat(loaded.getK()).isEqualTo(2);
    assertThat(loaded.getInferenceSteps()).isEqualTo(1);
  }

  @Test
  void anArrayThatAParamHoldsIsNotTheModelsOwn() {
    int[] widths = {3, 2};
    SparseGammaDEF estimator = new SparseGammaDEF().setMaxIter(1);
    SparseGammaDEFModel model = estimator.fit(Planted.frame(COUNTS), estimator.layers().w(widths));
    LocalModel local = model.toLocal();

    widths[0] = 9;
    model.getOrDefault(model.layers())[0] = 9;
    estimator.getOrDefault(estimator.layers())[0] = 9;

    assertThat(local.factors(0, 1)).hasSize(3);
    assertThat(model.factors(0, 1)).hasSize(3);
    assertThat(new SparseGammaDEF().getK()).isEqualTo(100);
  }

  @Test
  void aChangedByteOfTheWeightsIsNoticed(@TempDir Path folder) throws IOException {
    new BetaGammaFactorization()
        .setK(2)
        .setMaxIter(1)
        .fit(Planted.frame(BITS))
        .save(folder + "/model");
    Path weights = folder.resolve("model/weights.npz");
    byte[] bytes = Files.readAllBytes(weights);
    // The first array's numbers follow two headers, of under 200 bytes together.
    bytes[250] ^= 1;
    Files.write(weights, bytes);

    assertThatThrownBy(() -> LocalModel.load(folder.resolve("model")))
        .hasMessageContainingAll("is damaged", "CRC");
  }
}
