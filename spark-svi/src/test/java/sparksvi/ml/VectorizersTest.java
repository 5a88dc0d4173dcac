package sparksvi.ml;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.split;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.BadInputException;
import sparksvi.FreshJvm;
import sparksvi.LocalSpark;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;

/** The readers as stages of a pipeline. */
@Tag("slow")
class VectorizersTest {
  /** Each document is about one subject. Its French has elisions, which English would keep. */
  private static final List<List<String>> SUBJECTS =
      List.of(
          List.of("l'océan", "Bateau", "voile", "marin", "vague", "New York"),
          List.of("l'oignon", "Farine", "beurre", "sucre", "levure", "tarte"),
          List.of("l'étoile", "Planète", "comète", "orbite", "lune", "galaxie"));

  private static final String[] NEW_TEXTS = {
    "L'océan, L'OCÉAN et New York", "L'oignon et la tarte inconnue", "l'étoile de la comète"
  };

  private final SparkSession spark = LocalSpark.session();

  @TempDir Path work;

  /** Writes the topics that a saved pipeline gives the new texts. */
  public static void main(String[] paths) throws IOException {
    SparkSession spark = LocalSpark.session();
    Files.writeString(Path.of(paths[1]), newTopics(PipelineModel.load(paths[0])).toString());
    spark.stop();
  }

  @Test
  @Tag("full")
  void aSavedPipelineGivesRawTextTheSameTopicsInANewJvm() throws Exception {
    Path stopWords = Files.writeString(work.resolve("stop.txt"), "vague\n");
    TextVectorizer words =
        new TextVectorizer().setLanguage("french").setAddStopWords(stopWords.toString());
    pipeline(words.setPhrases(true), topics()).save(at("pipeline"));
    PipelineModel fitted = Pipeline.load(at("pipeline")).fit(texts(documents()));
    fitted.save(at("model"));
    Files.delete(stopWords);

    FreshJvm.run(List.of(), getClass(), at("model"), at("topics")).succeeded();

    List<Vector> topics = newTopics(fitted);
    assertThat(work.resolve("topics")).hasContent(topics.toString());
    assertThat(topics).extracting(Vector::argmax).containsExactlyInAnyOrder(0, 1, 2);
    assertThat(topics).allMatch(shares -> shares.apply(shares.argmax()) > 0.6);
    SparseGammaDEFModel last = (SparseGammaDEFModel) fitted.stages()[1];
    assertThat(last.vocabulary()).contains("océan", "new_york").doesNotContain("vague", "et");
    // The last stage has learned how to split text from its column's metadata.
    assertThat(last.toLocal().infer(NEW_TEXTS[0]).topicDistribution())
        .containsExactly(topics.get(0).toArray());
  }

  @Test
  void crossValidationFindsTheTopicsDespiteEmptyAndUnknownDocuments() {
    List<String> documents = documents();
    documents.addAll(Arrays.asList("", null, "et", "zèbre", "girafe", "hibou", "renard"));
    SparseGammaDEF topics = topics().setHeldOutCol("heldOut").setMaxIter(10);
    ParamMap[] grid = new ParamGridBuilder().addGrid(topics.k(), new int[] {1, 3}).build();

    CrossValidatorModel result =
        new CrossValidator()
            .setEstimator(pipeline(new TextVectorizer().setLanguage("fr"), topics))
            .setEstimatorParamMaps(grid)
            .setEvaluator(new HeldOutEvaluator().setMetricName("perplexity"))
            .setNumFolds(2)
            .setSeed(1)
            .fit(texts(documents));

    // An even guess among one subject's words scores 6 or 7, and among all of them 19.
    assertThat(result.avgMetrics()[0]).isBetween(15.0, 25.0);
    assertThat(result.avgMetrics()[1]).isBetween(5.0, 10.0);
  }

  @Test
  void textIsCountedAsTheReaderCountsIt() {
    Dataset<Row> texts = spark.read().text("../data/sentences.txt");
    int cached = cached();
    TextVectorizer words = new TextVectorizer().setInputCol("value").setOutputCol("counts");
    TextVectorizerModel model =
        words.setMinRows(2).setMaxRowFraction(0.12).setMaxWords(45).fit(texts);
    Dataset<Row> counted = model.transform(texts);

    assertThat(cached()).isLessThanOrEqualTo(cached);
    assertThat(counted.schema()).isEqualTo(model.transformSchema(texts.schema()));
    assertThat(words.transformSchema(texts.schema()).simpleString())
        .isEqualTo(counted.schema().simpleString());
    assertThat(counted.select("value").collectAsList()).isEqualTo(texts.collectAsList());
    MatrixReader reader = new MatrixReader(spark).minRows(2).maxRowFraction(0.12).maxWords(45);
    try (InputMatrix read = reader.textColumn("value").read(texts)) {
      assertThat(read.columnNames()).contains(List.of(model.vocabulary()));
      assertThat(entries(counted, "counts", model))
          .isEqualTo(entries(read.dataFrame(), "features", model));
    }
  }

  @Test
  void arraysAndNullsAreDocumentsAndUnknownOnesAreMarked() {
    Dataset<Row> lists =
        texts(Arrays.asList("the c++ the", null, "go c++"))
            .select(split(col("text"), " ").as("text"));
    TextVectorizerModel model =
        new TextVectorizer().setTokens("whitespace").setStopWords("none").fit(lists);

    assertThat(entries(model.transform(lists), "features", model))
        .containsExactly("{c++=1.0, the=2.0}", "{}", "{c++=1.0, go=1.0}");
    TextVectorizerModel binary = model.copy(new ParamMap().put(model.binarize(), 1.0));
    assertThat(entries(binary.transform(lists), "features", model))
        .containsExactly("{the=1.0}", "{}", "{}");
    Dataset<Row> counts = model.transform(texts(List.of("go", "", "rust")));
    assertThat(vectors(topics().setK(1).setMaxIter(1).fit(counts).transform(counts), "topics"))
        .extracting(shares -> shares.apply(0))
        .containsExactly(1.0, 1.0, Double.NaN);
  }

  @Test
  void aStreamOfTextIsCounted() throws IOException, TimeoutException, StreamingQueryException {
    TextVectorizerModel model = new TextVectorizer().fit(texts(List.of("cats chase dogs")));
    Files.writeString(Files.createDirectory(work.resolve("in")).resolve("1.txt"), "Dogs, dogs!\n");
    Dataset<Row> stream = spark.readStream().text(at("in")).toDF("text");

    StreamingQuery query =
        model.transform(stream).writeStream().format("memory").queryName("countedText").start();
    try {
      query.processAllAvailable();
    } finally {
      query.stop();
    }

    assertThat(entries(spark.table("countedText"), "features", model))
        .containsExactly("{dogs=2.0}");
    assertThatThrownBy(() -> new TextVectorizer().fit(stream))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("is a stream");
  }

  @Test
  void eventsAreAddedUpInTheSavedColumns() throws IOException {
    Dataset<Row> orders =
        events(
            "(7, 'tea', 2), (5, 'jam', 1), (null, 'gin', 9), (7, 'tea', 3), (5, 'tea', 1), (5, 'oil', 3), (7, 'jam', 1)");
    EventVectorizer items =
        new EventVectorizer().setRowCol("buyer").setItemCol("product").setValueCol("units");
    assertThatThrownBy(() -> items.fit(orders))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("the id is empty");
    int cached = cached();
    items.setSkipEmptyIds(true).setMinRows(2).fit(orders).save(at("model"));
    EventVectorizerModel model = EventVectorizerModel.load(at("model"));

    Dataset<Row> later =
        events("(3, 'jam', 4), (1, 'tea', 1), (3, 'oil', 1), (null, 'tea', 1), (3, 'jam', 1)");
    Dataset<Row> rows = model.transform(later);

    assertThat(model.vocabulary()).containsExactly("tea", "jam");
    assertThat(rows.schema()).isEqualTo(model.transformSchema(later.schema()));
    assertThat(rows.select("buyer").as(Encoders.STRING()).collectAsList())
        .containsExactly("3", "1");
    assertThat(entries(rows, "features", model)).containsExactly("{jam=5.0}", "{tea=1.0}");
    Dataset<Row> baskets = model.transform(events("(3D, array('jam', 'tea', 'jam'), 1)"));
    assertThat(baskets.first().getString(0)).isEqualTo("3");
    assertThat(entries(baskets, "features", model)).containsExactly("{jam=2.0, tea=1.0}");
    assertThat(entries(model.setBinarize(1).transform(later), "features", model))
        .containsExactly("{jam=1.0}", "{}");
    assertThat(cached()).isLessThanOrEqualTo(cached);
  }

  @Test
  void aPipelineGroupsUsersByTheirEvents() {
    // User u plays the five songs of taste u % 3.
    Dataset<Row> plays =
        spark.range(600).selectExpr("id % 30 as user", "id % 3 * 10 + id div 30 % 5 as item");

    PipelineModel fitted = pipeline(new EventVectorizer(), topics()).fit(plays);

    Map<Integer, Integer> topicOfTaste = new TreeMap<>();
    for (Row user : fitted.transform(plays).select("user", "topics").collectAsList()) {
      int topic = user.<Vector>getAs(1).argmax();
      assertThat(
              topicOfTaste.computeIfAbsent(Integer.parseInt(user.getString(0)) % 3, taste -> topic))
          .isEqualTo(topic);
    }
    assertThat(topicOfTaste.values()).containsExactlyInAnyOrder(0, 1, 2);
    assertThat(((SparseGammaDEFModel) fitted.stages()[1]).vocabulary()).hasSize(15).contains("24");
  }

  @Test
  void mistakesAreNamedWithTheirRemedy() throws IOException {
    Dataset<Row> orders = events("(1, 'tea', 2)");
    TextVectorizer products = new TextVectorizer().setInputCol("product");
    products.fit(orders).save(at("model"));
    Path columns = work.resolve("model/columns.json");
    Files.writeString(columns, Files.readString(columns).replace("\"tea\"", "\"tea\", \"jam\""));
    Files.deleteIfExists(work.resolve("model/.columns.json.crc"));

    Map.<String, Runnable>of(
            "no column 'text' among [buyer, product, units]. Set inputCol.",
                () -> new TextVectorizer().fit(orders),
            "Column 'units' has type int. Set inputCol",
                () -> new TextVectorizer().setInputCol("units").fit(orders),
            "no column 'item' among [buyer, product, units]. Set itemCol.",
                () -> new EventVectorizer().setRowCol("buyer").fit(orders),
            "Column 'Units' exists already. Set another outputCol.",
                () -> products.setOutputCol("Units").fit(orders),
            "minRows cannot be 0", () -> products.setMinRows(0),
            "is damaged: columns.json does not name each column",
                () -> TextVectorizerModel.load(at("model")))
        .forEach(
            (message, mistake) ->
                assertThatThrownBy(mistake::run)
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining(message));
  }

  private static List<String> documents() {
    Random random = new Random(1);
    List<String> documents = new ArrayList<>();
    for (int document = 0; document < 120; document++) {
      List<String> words = SUBJECTS.get(document % SUBJECTS.size());
      documents.add(
          random
              .ints(20, 0, words.size())
              .mapToObj(words::get)
              .collect(Collectors.joining(" et ")));
    }
    return documents;
  }

  private static Dataset<Row> texts(List<String> texts) {
    return LocalSpark.session().createDataset(texts, Encoders.STRING()).toDF("text");
  }

  private Dataset<Row> events(String values) {
    return spark.sql("select * from values " + values + " as orders(buyer, product, units)");
  }

  private static SparseGammaDEF topics() {
    return new SparseGammaDEF().setK(3).setSeed(1).setMaxIter(20).setTopicDistributionCol("topics");
  }

  private static Pipeline pipeline(PipelineStage... stages) {
    return new Pipeline().setStages(stages);
  }

  private static List<Vector> newTopics(PipelineModel model) {
    return vectors(model.transform(texts(List.of(NEW_TEXTS))), "topics");
  }

  private static List<Vector> vectors(Dataset<Row> rows, String column) {
    return rows.select(column).collectAsList().stream().map(row -> row.<Vector>getAs(0)).toList();
  }

  /** Each row's values that are not zero, by name. */
  private static List<String> entries(Dataset<Row> rows, String column, VectorizerModel<?> model) {
    List<String> shown = new ArrayList<>();
    for (Vector row : vectors(rows, column)) {
      Map<String, Double> entries = new TreeMap<>();
      for (int index : row.toSparse().indices()) {
        entries.put(model.vocabulary()[index], row.apply(index));
      }
      shown.add(entries.toString());
    }
    return shown;
  }

  private int cached() {
    return spark.sparkContext().getPersistentRDDs().size();
  }

  private String at(String name) {
    return work.resolve(name).toString();
  }
}
