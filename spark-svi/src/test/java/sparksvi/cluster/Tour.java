package sparksvi.cluster;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.ml.tuning.TrainValidationSplit;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import sparksvi.cli.Main;
import sparksvi.io.MatrixReader;
import sparksvi.math.RandomStream;
import sparksvi.ml.BayesianEstimator;
import sparksvi.ml.BayesianModel;
import sparksvi.ml.BetaGammaFactorization;
import sparksvi.ml.HeldOutEvaluator;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;
import sparksvi.ml.TextVectorizer;

/**
 * An application that .ci/cluster submits to each version of Spark. Its arguments are pairs of a
 * verb and a folder: {@code save} a pipeline, {@code open} one that another version saved, {@code
 * walk} through the rest of the API and the commands, or {@code read} the inputs among the test
 * resources.
 */
public final class Tour {
  private static final int ROWS = 60;
  private static final int COLUMNS = 12;
  private static final int STEPS = 4;

  private final List<Vector> vectors = new ArrayList<>();
  private final Dataset<Row> data;

  private Tour(SparkSession spark) {
    RandomStream random = RandomStream.of(1);
    for (int row = 0; row < ROWS; row++) {
      double[] values = new double[COLUMNS];
      for (int column = 0; column < COLUMNS; column++) {
        values[column] = random.nextDouble() < (column % 3 == row % 3 ? 0.9 : 0.1) ? 1 : 0;
      }
      vectors.add(Vectors.dense(values));
    }
    data =
        spark.createDataFrame(
            vectors.stream().map(RowFactory::create).toList(),
            new StructType().add("features", SQLDataTypes.VectorType()));
  }

  public static void main(String[] args) throws IOException {
    SparkSession spark = SparkSession.builder().config("spark.log.level", "WARN").getOrCreate();
    try {
      Tour tour = new Tour(spark);
      for (int i = 0; i < args.length; i += 2) {
        Path folder = Files.createDirectories(Path.of(args[i + 1]));
        switch (args[i]) {
          case "save" -> tour.save(folder);
          case "open" -> tour.open(folder);
          case "read" -> tour.readInputs(folder);
          case "walk" -> {
            tour.walkApi(folder);
            tour.walkCommands(Files.createDirectory(folder.resolve("run[12:30]")));
          }
          default -> throw new IllegalArgumentException(args[i]);
        }
      }
    } finally {
      spark.stop();
    }
  }

  private void save(Path folder) throws IOException {
    BetaGammaFactorization betaGamma =
        new BetaGammaFactorization().setK(3).setMaxIter(STEPS).setLatentCol("bits");
    PipelineStage[] stages = {def().setKeepTrainingState(true), betaGamma};
    PipelineModel model = new Pipeline().setStages(stages).fit(data);
    model.save(folder.resolve("pipeline").toString());
    Files.writeString(folder.resolve("results"), results(model));
  }

  private void open(Path folder) throws IOException {
    PipelineModel model = PipelineModel.load(folder.resolve("pipeline").toString());
    require(
        results(model).equals(Files.readString(folder.resolve("results"))),
        "a loaded pipeline gives what it gave before it was saved");
  }

  /** Both models' latents, and the weights after more steps from the kept training state. */
  private String results(PipelineModel model) {
    SparseGammaDEFModel def = (SparseGammaDEFModel) model.stages()[0];
    require(def.summary().kernels().equals("vector"), "the vector kernels ran");
    require(def.hasTrainingState(), "the training state is kept");
    StringBuilder text = new StringBuilder();
    for (Row row : model.transform(data).collectAsList()) {
      text.append(row.<Vector>getAs("topics")).append(row.<Vector>getAs("bits")).append('\n');
    }
    return text + Arrays.toString(def().setInitialModel(def).fit(data).weightMeans(0).toArray());
  }

  private void walkApi(Path folder) throws IOException {
    String estimator = folder.resolve("estimator").toString();
    new Pipeline().setStages(new PipelineStage[] {def().setNumPartitions(9)}).save(estimator);
    SparseGammaDEFModel model =
        (SparseGammaDEFModel) Pipeline.load(estimator).fit(data).stages()[0];
    require(model.summary().numPartitions() == 9, "a loaded estimator keeps its Params");
    Dataset<Row> aliased = model.transform(data.as("d")).select("d.features", "topics");
    require(
        aliased
            .queryExecution()
            .executedPlan()
            .toString()
            .contains("MapPartitions sviInfer[topics]"),
        "rows are inferred in blocks");
    require(aliased.collectAsList().size() == ROWS, "an alias survives");
    require(model.evaluate(data).perplexity() < COLUMNS, "the model beats a uniform guess");
    require(model.logLikelihood(data) < 0, "the bound is negative");
    require(model.describeTopics().collectAsList().size() == 3, "every topic is described");
    require(
        model.describeHierarchy(2, true).collectAsList().size() == 2, "every parent is described");
    require(model.sample(5, 1).collectAsList().size() == 5, "rows are sampled");
    require(model.gradientVariances(data, 2).size() > 1, "estimators are compared");

    SparseGammaDEF tuned = def().setHeldOutCol("heldOut");
    double[] metrics =
        new TrainValidationSplit()
            .setEstimator(tuned)
            .setEvaluator(new HeldOutEvaluator().setHeldOutCol("heldOut"))
            .setEstimatorParamMaps(new ParamGridBuilder().build())
            .fit(data)
            .validationMetrics();
    require(Double.isFinite(metrics[0]), "a held-out score is finite");

    Dataset<Row> shops = GroupedPosterior.data(data.sparkSession(), 6000, 3);
    String posterior = folder.resolve("posterior").toString();
    new BayesianEstimator()
        .setModelSpec(GroupedPosterior.MODEL)
        .setNumPartitions(9)
        .fit(shops)
        .save(posterior);
    BayesianModel loaded =
        BayesianModel.load(posterior).setDrawsCol("draws").setHeldOutCol("heldOut");
    require(loaded.diagnostics().converged(), "a model of the language converges");
    require(loaded.transform(shops).first().<Double>getAs("prediction") > 0, "it predicts");

    SparseGammaDEFModel bereft = def().setKeepTrainingState(true).fit(data);
    JavaSparkContext.fromSparkContext(data.sparkSession().sparkContext())
        .getPersistentRDDs()
        .values()
        .forEach(rdd -> rdd.unpersist(true));
    require(
        def().setInitialModel(bereft).fit(data).summary().totalIterations() == 2 * STEPS,
        "lost local state is inferred again");
  }

  private void walkCommands(Path folder) throws IOException {
    Files.write(
        folder.resolve("rows.csv"),
        vectors.stream().map(row -> row.toString().replaceAll("[\\[\\]]", "")).toList());
    String fit =
        "fit --model def --layers 3,2 --input @/rows.csv --output @/model --export @/export --keep-training-state"
            + " --checkpoint-dir @/checkpoints --checkpoint-interval 2 --resume --overwrite";
    for (String command :
        List.of(
            fit + " --max-iter 2",
            fit + " --max-iter 4",
            "transform --load @/model --input @/rows.csv --output @/latents.csv",
            "transform --load @/model --input @/rows.csv --output @/latents --reconstruction",
            "inspect --input @/latents --features-column reconstruction",
            "evaluate --load @/model --input @/rows.csv",
            "topics --load @/model",
            "fit --model def --input @/rows.csv --output @/more --initial-model @/model --max-iter 2",
            "report --load @/model --input @/rows.csv --output @/report.html")) {
      PrintWriter out = new PrintWriter(System.out, true);
      require(Main.run(command.replace("@", folder.toString()).split(" "), out, out) == 0, command);
    }
    require(
        Files.readAllLines(folder.resolve("latents.csv")).size() == 1 + ROWS,
        "a line for each row");
  }

  /** Only here do the bundled libraries run as they are shipped, and beside each Spark's own. */
  private void readInputs(Path resources) {
    SparkSession spark = data.sparkSession();
    for (String name :
        List.of(
            "csr.h5ad",
            "csc.h5ad",
            "dense.h5ad",
            "early.h5ad",
            "10x-v3.h5",
            "hdf5.biom",
            "json.biom",
            "coo.npz",
            "survey.xlsx")) {
      require(
          new MatrixReader(spark).read(resources + "/binary/" + name).total() == 306,
          name + " is read");
    }
    Dataset<Row> records =
        spark.sql(
            "select 'ann' as id, 'ชาวนาขายข้าว トマトをスーパーで 农民种植水稻 ສະບາຍດີປະເທດ ខ្ញុំស្រលាញ់ မြန်မာစာ' as text from range(1)");
    List<String> words =
        new MatrixReader(spark).textColumn("text").read(records).columnNames().orElseThrow();
    require(
        words.containsAll(List.of("ชาวนา", "トマト", "水稻", "ປະເທດ", "ខ្ញុំ", "မြန်မာ")),
        "words are found in " + words);
    require(
        new MatrixReader(spark).triples("id", "text").read(records.union(records)).total() == 2,
        "triples add up");
    readExports(resources + "/cases/exports/");
  }

  /** Each Spark has its own versions of the libraries for CSV, JSON and Parquet. */
  private void readExports(String folder) {
    SparkSession spark = data.sparkSession();
    Map<String, MatrixReader> threeRows =
        Map.of(
            "pandas-wide.parquet", new MatrixReader(spark),
            "counts.loom", new MatrixReader(spark),
            "total-column.csv", new MatrixReader(spark),
            "hive", new MatrixReader(spark).triples("user", "item"),
            "lists.parquet", new MatrixReader(spark).triples("user", "items"),
            "refs.ris", new MatrixReader(spark).textColumn("AB").phrases(true),
            "reviews-html.csv", new MatrixReader(spark).textColumn("review"));
    threeRows.forEach(
        (name, reader) -> require(reader.read(folder + name).rows() == 3, name + " is read"));
    require(new MatrixReader(spark).read(folder + "isodate.xlsx").total() == 18, "dates are text");
    Dataset<Row> texts = spark.read().option("header", true).csv(folder + "tweets-urls.csv");
    Vector counts = new TextVectorizer().fit(texts).transform(texts).first().getAs("features");
    require(counts.numNonzeros() == 4, "a tweet's words are counted");
  }

  private static SparseGammaDEF def() {
    return new SparseGammaDEF()
        .setLayers(3, 2)
        .setMaxIter(STEPS)
        .setNumPartitions(2)
        .setInferenceSteps(10)
        .setLatentCol("topics");
  }

  private static void require(boolean holds, String claim) {
    if (!holds) {
      throw new AssertionError("Not so: " + claim);
    }
  }
}
