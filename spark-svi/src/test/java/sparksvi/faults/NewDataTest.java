package sparksvi.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.LocalSpark;
import sparksvi.Logged;
import sparksvi.Planted;
import sparksvi.io.MatrixReader;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;

/** New data is lined up with a model by name. Python's test_new_data.py runs the same table. */
class NewDataTest {
  @TempDir static Path folder;
  private static Table table;
  private static SparseGammaDEFModel model;

  record Table(String about, List<String> columns, List<List<Double>> training, List<Case> cases) {}

  record Case(
      String name,
      List<String> columns,
      List<List<Double>> rows,
      List<String> text,
      List<List<Double>> as,
      String note,
      String complaint) {
    @Override
    public String toString() {
      return name;
    }
  }

  @BeforeAll
  static void fit() throws IOException {
    table = new ObjectMapper().readValue(new File("src/test/resources/new-data.json"), Table.class);
    model =
        new SparseGammaDEF().setLayers(2).setMaxIter(5).fit(frame(table.columns, table.training));
    model.save(folder + "/model");
  }

  static List<Case> cases() {
    return table.cases;
  }

  @ParameterizedTest
  @MethodSource("cases")
  void aFrameInJava(Case given) {
    holdTo(given, () -> frame(given.columns, given.rows));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void aFileInJavaWithAndWithoutAlignTo(Case given) throws IOException {
    String file = write(given);

    holdTo(given, () -> new MatrixReader(LocalSpark.session()).read(file).dataFrame());
    holdTo(
        given, () -> new MatrixReader(LocalSpark.session()).alignTo(model).read(file).dataFrame());
  }

  @ParameterizedTest
  @MethodSource("cases")
  void theCommand(Case given) throws IOException {
    Path output = folder.resolve(given.name + " latents.csv");
    Cli result =
        Cli.run("transform --load ? --input ? --output ?", folder + "/model", write(given), output);

    if (given.complaint != null) {
      assertThat(result.status()).isEqualTo(2);
      assertThat(result.output()).contains(given.complaint);
      return;
    }
    assertNoted(given, result.output());
    assertThat(Files.readAllLines(output))
        .containsExactlyElementsOf(
            Stream.concat(Stream.of("latent_0,latent_1"), expected(given).stream()).toList());
  }

  @Test
  void everyUseOfNewRowsMatchesByName() {
    Case given = table.cases.get(0);
    Dataset<Row> reordered = frame(given.columns, given.rows);
    Dataset<Row> inOrder = frame(table.columns, given.as);
    SparseGammaDEF more = new SparseGammaDEF().setLayers(2).setMaxIter(2).setInitialModel(model);
    SparseGammaDEFModel continued = more.fit(reordered);

    assertThat(continued.weightMeans(0)).isEqualTo(more.fit(inOrder).weightMeans(0));
    assertThat(continued.vocabulary()).isEqualTo(model.vocabulary());
    assertThat(model.evaluate(reordered).perplexity())
        .isEqualTo(model.evaluate(inOrder).perplexity());
    assertThat(model.logLikelihood(reordered)).isEqualTo(model.logLikelihood(inOrder));
    assertThat(model.evaluate(inOrder.crossJoin(reordered.toDF("hidden")), "hidden").perplexity())
        .isCloseTo(
            model.evaluate(inOrder.crossJoin(inOrder.toDF("hidden")), "hidden").perplexity(),
            within(1e-9));
  }

  @Test
  void aRenamedModelStillKnowsTheNamesThatItsDataHas() throws IOException {
    Case given = table.cases.get(0);
    model.withVocabulary("A", "B", "C", "D", "E", "F").save(folder + "/renamed");
    SparseGammaDEFModel renamed = SparseGammaDEFModel.load(folder + "/renamed");

    assertThat(latents(renamed, frame(given.columns, given.rows))).isEqualTo(expected(given));
    assertThat(latents(renamed, frame(List.of("F", "E", "D", "C", "B", "A"), given.rows)))
        .isEqualTo(expected(given));
  }

  @Test
  void newLibsvmRowsCountTheirIdsAsTheFitsDid() throws IOException {
    String old = Files.writeString(folder.resolve("old.svm"), "0 0:2 1:3\n0 2:4 3:1\n").toString();
    String later = Files.writeString(folder.resolve("later.svm"), "0 2:4 3:1\n").toString();
    MatrixReader reader = new MatrixReader(LocalSpark.session());
    new SparseGammaDEF()
        .setK(1)
        .setMaxIter(1)
        .fit(reader.read(old).dataFrame())
        .save(folder + "/from zero");

    Row row =
        reader
            .alignTo(SparseGammaDEFModel.load(folder + "/from zero"))
            .read(later)
            .dataFrame()
            .first();

    assertThat(row.<Vector>getAs("features").toArray()).containsExactly(0, 0, 4, 1);
  }

  @Test
  void textThatWasSplitAnotherWayIsRefused() throws IOException {
    String old =
        Files.writeString(folder.resolve("old.txt"), "l'eau claire\nl'air pur\n").toString();
    MatrixReader french = new MatrixReader(LocalSpark.session()).language("french");
    SparseGammaDEFModel ofFrench =
        new SparseGammaDEF().setK(1).setMaxIter(1).fit(french.read(old).dataFrame());

    assertThatThrownBy(
            () -> ofFrench.transform(new MatrixReader(LocalSpark.session()).read(old).dataFrame()))
        .hasMessageContaining("alignTo(model)");
  }

  @Test
  void anUnknownRowIsMarkedInEveryOutputAndSpoilsNoScore() throws IOException {
    String text = write(table.cases.get(3));
    Path out = folder.resolve("all.csv");
    Cli.ok(
        "transform --std-dev --topic-distribution --reconstruction --elbo --load ? --input ? --output ? --export ?",
        folder + "/model",
        text,
        out,
        folder + "/export");

    assertThat(Files.readAllLines(out).get(2).split(",")).hasSize(13).containsOnly("NaN");
    assertThat(Files.readAllLines(folder.resolve("export/z0.mean.csv")).get(1))
        .isEqualTo("NaN,NaN");
    assertThat(Cli.ok("recommend --top 1 --load ? --input ?", folder + "/model", text))
        .containsPattern("\n0,1,\\w+,[\\d.]+\n1,1,\\w+,NaN\n2,1,\\w+,[\\d.]+\n");
    assertThat(
            Cli.ok("evaluate --held-out-fraction 0.5 --load ? --input ?", folder + "/model", text))
        .doesNotContain("\"NaN\"");
    Cli.ok(
        "report --load ? --input ? --output ?", folder + "/model", text, folder + "/report.html");
  }

  @Test
  void theAdviceForAnotherWidthAndForEventsWorks() {
    Dataset<Row> narrow = Planted.frame(List.of(Vectors.dense(1, 2)));
    SparseGammaDEF more = new SparseGammaDEF().setLayers(2).setInitialModel(model);

    assertThatThrownBy(() -> more.fit(narrow))
        .hasMessageContaining("the model has 6")
        .hasMessageNotContaining("handleInvalid");
    assertThatThrownBy(() -> model.transform(narrow).collect())
        .hasMessageContaining("the model has 6")
        .hasMessageNotContaining("handleInvalid");
    assertThatThrownBy(
            () -> more.fit(LocalSpark.session().sql("select 'ann' as user, 'tea' as item")))
        .hasMessageContainingAll("MatrixReader", "triples");
  }

  private static void holdTo(Case given, Supplier<Dataset<Row>> rows) {
    if (given.complaint != null) {
      assertThatThrownBy(() -> latents(model, rows.get())).hasMessageContaining(given.complaint);
      return;
    }
    List<String> latents = new ArrayList<>();
    assertNoted(given, Logged.during(() -> latents.addAll(latents(model, rows.get()))));
    assertThat(latents).isEqualTo(expected(given));
  }

  private static void assertNoted(Case given, String notes) {
    if (given.note == null) {
      assertThat(notes).doesNotContain("Matched");
    } else {
      assertThat(notes).containsOnlyOnce(given.note);
    }
  }

  /** What the rows give that are already in the model's columns, and have no names. */
  private static List<String> expected(Case given) {
    List<String> known =
        latents(model, frame(null, given.as.stream().filter(Objects::nonNull).toList()));
    assertThat(known).noneMatch(row -> row.contains("NaN")).doesNotHaveDuplicates();
    Iterator<String> next = known.iterator();
    return given.as.stream().map(row -> row == null ? "NaN,NaN" : next.next()).toList();
  }

  private static List<String> latents(SparseGammaDEFModel fitted, Dataset<Row> rows) {
    return fitted.transform(rows).collectAsList().stream()
        .map(row -> row.<Vector>getAs("latent"))
        .map(latent -> (float) latent.apply(0) + "," + (float) latent.apply(1))
        .toList();
  }

  private static Dataset<Row> frame(List<String> names, List<List<Double>> rows) {
    Dataset<Row> frame =
        Planted.frame(
                rows.stream()
                    .map(
                        row ->
                            Vectors.dense(
                                row.stream()
                                    .mapToDouble(value -> value == null ? Double.NaN : value)
                                    .toArray()))
                    .toList())
            .drop("id");
    if (names == null) {
      return frame;
    }
    Attribute[] attributes =
        names.stream().map(NumericAttribute.defaultAttr()::withName).toArray(Attribute[]::new);
    return frame.withMetadata("features", new AttributeGroup("features", attributes).toMetadata());
  }

  private static String write(Case given) throws IOException {
    if (given.text != null) {
      return Files.write(folder.resolve(given.name + ".txt"), given.text).toString();
    }
    List<String> lines =
        new ArrayList<>(
            given.columns == null ? List.of() : List.of(String.join(",", given.columns)));
    given.rows.forEach(row -> lines.add(row.toString().replaceAll("[\\[\\] ]|null", "")));
    return Files.write(folder.resolve(given.name + ".csv"), lines).toString();
  }
}
