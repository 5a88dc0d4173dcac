package sparksvi.ml;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static sparksvi.model.Distribution.flat;
import static sparksvi.model.Distribution.halfNormal;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Distribution.poisson;
import static sparksvi.model.Functions.exp;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobEnd;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.BadInputException;
import sparksvi.LocalSpark;
import sparksvi.Logged;
import sparksvi.cluster.GroupedPosterior;
import sparksvi.model.Expr;
import sparksvi.model.ModelSpec;

class BayesianEstimatorTest {
  /** More than a sample has. */
  private static final int ROWS = 8000;

  private static final SparkSession SPARK = LocalSpark.session();
  private static final Dataset<Row> DATA = GroupedPosterior.data(SPARK, ROWS, 2);
  private static BayesianModel model;

  @BeforeAll
  static void fit() {
    model = estimator().setNumPartitions(2).fit(DATA);
  }

  @Test
  void itFindsThePlantedSlopeAndNamesTheGroups() {
    Estimate slope = model.estimate("slope");

    assertThat(model.diagnostics().converged()).isTrue();
    assertThat(model.diagnostics().passes()).isBetween(1, 30);
    assertThat(slope.mean()).isCloseTo(GroupedPosterior.SLOPE, within(4 * slope.sd()));
    // The information is the sum of the rates times the variance of x.
    long total = DATA.groupBy().sum("y").first().getLong(0);
    assertThat(slope.sd() * 100 * Math.sqrt(total)).isCloseTo(1, within(0.1));
    assertThat(model.summary())
        .extracting(Estimate::name)
        .startsWith("spread", "mu", "level[shop 0]", "level[shop 1]");
    assertThat(model.draws("level")).hasDimensions(GroupedPosterior.GROUPS, 4000);
    assertThatThrownBy(() -> model.estimate("level[shop 99]"))
        .hasMessageContaining("'level[shop 0]'");
  }

  /** The two have other samples for their starts, and so other Monte Carlo errors. */
  @Test
  @Tag("full")
  void oneAndSixteenPartitionsAgreeThoughTheCacheIsLost() {
    BayesianModel one = estimator().setNumPartitions(1).fit(DATA);
    BayesianModel sixteen =
        estimator()
            .setNumPartitions(16)
            .setListener(point -> cached().values().forEach(rdd -> rdd.unpersist(true)))
            .fit(GroupedPosterior.data(SPARK, ROWS, 16));

    double error = 5 * Math.sqrt(2 / one.diagnostics().effectiveDraws());
    for (Estimate each : one.summary()) {
      assertThat(sixteen.estimate(each.name()).mean())
          .isCloseTo(each.mean(), within(error * each.sd()));
      assertThat(sixteen.estimate(each.name()).sd())
          .isCloseTo(each.sd(), within(error * each.sd()));
    }
  }

  /** The two have other starts, and so other Monte Carlo errors, of up to 0.03 deviations. */
  @Test
  void crossedGroupsAgreeOnTheExecutorsAndOnTheDriverAndAreSaved(@TempDir Path folder)
      throws IOException {
    Dataset<Row> data = crossedRows();
    BayesianEstimator crossed = crossedEstimator();
    Set<Integer> before = Set.copyOf(cached().keySet());
    BayesianModel held = crossed.fit(data);
    BayesianModel spread = crossed.setNumPartitions(2).fit(data);
    spread.save(folder.resolve("model").toString());

    assertThat(spread.fit().layout().isCrossed()).isTrue();
    assertThat(cached().keySet()).isSubsetOf(before);
    assertThat(spread.estimate("s").mean())
        .isCloseTo(Math.sqrt(0.125), within(4 * spread.estimate("s").sd()));
    for (Estimate each : held.summary()) {
      assertThat(spread.estimate(each.name()).mean())
          .isCloseTo(each.mean(), within(0.15 * each.sd()));
    }
    assertThat(BayesianModel.load(folder.resolve("model").toString()).summary())
        .isEqualTo(spread.summary());
  }

  /** Nine partitions are summed in two stages. */
  @Test
  @Tag("full")
  void crossedGroupsGiveTheSameResultThoughEachJobLosesTheCache() {
    BayesianEstimator estimator = crossedEstimator().setNumPartitions(9);
    Dataset<Row> data = crossedRows().repartitionByRange(9, col("a")).localCheckpoint();
    BayesianModel whole = estimator.fit(data);
    Set<Integer> others = Set.copyOf(cached().keySet());
    AtomicInteger losses = new AtomicInteger();
    SparkListener thief =
        new SparkListener() {
          @Override
          public void onJobEnd(SparkListenerJobEnd job) {
            cached()
                .forEach(
                    (id, rdd) -> {
                      if (!others.contains(id)) {
                        SPARK.sparkContext().env().blockManager().master().removeRdd(id, false);
                        losses.incrementAndGet();
                      }
                    });
          }
        };
    SPARK.sparkContext().addSparkListener(thief);
    try {
      assertThat(estimator.fit(data).summary()).isEqualTo(whole.summary());
    } finally {
      SPARK.sparkContext().removeSparkListener(thief);
    }
    assertThat(losses).hasValueGreaterThan(whole.diagnostics().passes());
  }

  private static Dataset<Row> crossedRows() {
    return SPARK
        .range(0, ROWS, 1, 2)
        .selectExpr("id % 400 as a", "int(rand(1) * 150) as b", "randn(2) as noise")
        .selectExpr("a", "b", "sin(a * a) + cos(b * b) / 2 + noise as y");
  }

  private static BayesianEstimator crossedEstimator() {
    return new BayesianEstimator()
        .setModelSpec(
            ModelSpec.of(
                row -> {
                  Expr u = row.sampleBy("a", "u", normal(row.sample("mu", normal(0, 5)), 0.7));
                  Expr v = row.sampleBy("b", "v", normal(0, row.sample("s", halfNormal(1))));
                  row.observe(row.field("y"), normal(u.plus(v), 1));
                }));
  }

  @Test
  void itPredictsWithoutTheOutcomeAndANewGroupLessSurely() {
    Dataset<Row> rows =
        SPARK.sql("select * from values (500, 'shop 3'), (500, 'new') as t(x, shop)");
    List<Row> found =
        model
            .copy(new ParamMap())
            .setDrawsCol("draws")
            .transform(rows)
            .selectExpr("prediction", "predictive.y.*", "size(draws.y) as draws")
            .collectAsList();

    double expected =
        Math.exp(model.estimate("level[shop 3]").mean() + 500 * model.estimate("slope").mean());
    assertThat(found.get(0).<Double>getAs("prediction"))
        .isEqualTo(found.get(0).getAs("mean"))
        .isCloseTo(expected, within(0.01 * expected));
    assertThat(found.get(0).<Double>getAs("sd"))
        .isCloseTo(Math.sqrt(expected), within(0.1 * Math.sqrt(expected)));
    assertThat(found.get(0).<Integer>getAs("draws")).isEqualTo(1000);
    assertThat(
            found.stream()
                .map(row -> row.<Double>getAs("meanUpper") / row.<Double>getAs("meanLower")))
        .satisfiesExactly(
            known -> assertThat(known).isLessThan(1.3),
            fresh -> assertThat(fresh).isGreaterThan(3));
  }

  @Test
  void aSavedModelIsTheSameAndADamagedOneIsRefused(@TempDir Path folder) throws IOException {
    String path = folder.resolve("model").toString();
    model.save(path);
    BayesianModel loaded = BayesianModel.load(path);

    assertThat(loaded.summary()).isEqualTo(model.summary());
    assertThat(loaded.diagnostics()).isEqualTo(model.diagnostics());
    assertThat(loaded.transform(DATA).first()).isEqualTo(model.transform(DATA).first());
    byte[] draws = Files.readAllBytes(folder.resolve("model/draws.npz"));
    draws[draws.length / 2] ^= 1;
    Files.write(folder.resolve("model/draws.npz"), draws);
    Files.deleteIfExists(folder.resolve("model/.draws.npz.crc"));
    assertThatThrownBy(() -> BayesianModel.load(path)).hasMessageContaining("is damaged");
  }

  @Test
  void aFitThatIsCutOffLeavesNoCacheAndIsResumedInFewerPasses(@TempDir Path folder) {
    int cachedBefore = cached().size();
    BayesianEstimator estimator =
        estimator().setNumPartitions(2).setCheckpointDir(folder.toString());
    List<TracePoint> heard = new ArrayList<>();
    estimator.setListener(
        point -> {
          heard.add(point);
          if (point.elbo() != heard.get(0).elbo()) {
            throw new CancellationException();
          }
        });
    assertThatThrownBy(() -> estimator.fit(DATA)).isInstanceOf(CancellationException.class);
    assertThat(cached()).hasSize(cachedBefore);

    BayesianModel resumed = estimator.setListener(point -> {}).setResume(true).fit(DATA);
    assertThat(resumed.diagnostics().passes()).isLessThan(model.diagnostics().passes());
    Estimate slope = model.estimate("slope");
    assertThat(resumed.estimate("slope").mean()).isCloseTo(slope.mean(), within(0.1 * slope.sd()));
  }

  @Test
  @Tag("slow")
  void crossValidationPrefersTheModelWithGroups() {
    ModelSpec pooled =
        ModelSpec.of(
            row -> row.observe(row.field("y"), poisson(exp(row.sample("mu", normal(0, 5))))));
    BayesianEstimator estimator = new BayesianEstimator().setHeldOutCol("heldOut");
    ParamMap[] grid = {
      new ParamMap().put(estimator.modelSpec(), pooled.toJson()),
      new ParamMap().put(estimator.modelSpec(), GroupedPosterior.MODEL.toJson())
    };
    CrossValidatorModel tuned =
        new CrossValidator()
            .setEstimator(estimator)
            .setEstimatorParamMaps(grid)
            .setEvaluator(new HeldOutEvaluator())
            .setNumFolds(2)
            .fit(GroupedPosterior.data(SPARK, 300, 2));

    assertThat(tuned.avgMetrics()[1]).isGreaterThan(tuned.avgMetrics()[0] + 0.1);
    assertThat(((BayesianModel) tuned.bestModel()).getModelSpec())
        .isEqualTo(GroupedPosterior.MODEL.toJson());
  }

  /** Each row has one column of 50, so each coefficient's posterior is that of its own two rows. */
  @Test
  @Tag("slow")
  void aSavedPipelineFitsSparseVectorsAndWarnsOfAnEmptyColumn(@TempDir Path folder)
      throws IOException {
    List<Row> rows =
        IntStream.range(0, 100)
            .mapToObj(
                i -> RowFactory.create(Vectors.sparse(50, new int[] {i / 2}, new double[] {2}), i))
            .toList();
    Dataset<Row> data =
        SPARK.createDataFrame(
            rows, new StructType().add("x", SQLDataTypes.VectorType()).add("y", "int"));
    ModelSpec linear =
        ModelSpec.of(
            row -> {
              Expr x = row.field("features");
              row.observe(row.field("y"), normal(x.dot(row.sample("beta", flat(), x.size())), 1));
            });
    VectorAssembler assembler =
        new VectorAssembler().setInputCols(new String[] {"x"}).setOutputCol("features");
    String path = folder.resolve("pipeline").toString();
    new Pipeline()
        .setStages(new PipelineStage[] {assembler, new BayesianEstimator().setModelSpec(linear)})
        .save(path);
    PipelineModel fitted = Pipeline.load(path).fit(data);

    Estimate beta = ((BayesianModel) fitted.stages()[1]).estimate("beta[7]");
    assertThat(beta.mean()).isCloseTo(7.25, within(1e-6));
    assertThat(beta.sd()).isCloseTo(1 / Math.sqrt(8), within(1e-3));
    assertThat(fitted.transform(data).where("y = 14").first().<Double>getAs("prediction"))
        .isCloseTo(14.5, within(1e-6));
    assertThat(Logged.during(() -> Pipeline.load(path).fit(data.where("y > 1"))))
        .contains("do not determine 'beta[0]',");
  }

  @Test
  void badDataIsRefusedWithItsPlaceAndValue() {
    Dataset<Row> few =
        GroupedPosterior.data(SPARK, 40, 2)
            .selectExpr("*", "monotonically_increasing_id() = 8589934595 as bad");
    assertRefused(
        few.drop("x"), "the field 'x', and the data has no such column. It has 'y', 'shop'");
    assertRefused(few.withColumn("x", lit("a")), "The field 'x' has the type string");
    assertRefused(
        few.selectExpr("y", "shop", "if(bad, null, x) as x"),
        "In row 23, counted from 0, the field 'x' is null");
    assertRefused(
        few.selectExpr("y", "x", "if(bad, null, shop) as shop"),
        "In row 23, counted from 0, the field 'shop' is null");
    assertRefused(
        few.selectExpr("x", "shop", "if(bad, 1.5, y) as y"),
        "In row 23, counted from 0, the field 'y' is 1.5. Under Poisson it must be a whole number of at least 0");
    assertRefused(few.where("false"), "no rows");
    assertRefused(few.withColumn("prediction", lit(1)), "'prediction' exists already");
    assertThatThrownBy(() -> model.transform(few.selectExpr("shop", "double('NaN') as x")).first())
        .hasStackTraceContaining("the field 'x' is NaN");
  }

  @Test
  void aModelThatDoesNotSuitTheDataIsRefused() {
    Dataset<Row> few =
        SPARK.sql("select * from values (1, 1, array(1, 2)), (1, 2, array(3)) as t(g, y, v)");
    Map<ModelSpec, String> refusals =
        Map.of(
            ModelSpec.of(row -> row.term(row.field("v").dot(row.sample("b", normal(0, 1), 3)))),
            "the field 'v', which is a vector of 2, and 'b', which is a vector of 3",
            ModelSpec.of(row -> row.term(row.field("v").dot(row.sample("b", normal(0, 1), 2)))),
            "In row 1, counted from 0, the field 'v' has 1 element",
            ModelSpec.of(row -> row.sample("b", normal(0, 1), 1000, 1000)),
            "1,000,000 global numbers",
            ModelSpec.of(row -> row.sampleBy("g", "u", normal(row.field("y"), 1))),
            "uses the field 'y', but the group '1' has both");

    refusals.forEach(
        (spec, message) ->
            assertThatThrownBy(() -> new BayesianEstimator().setModelSpec(spec).fit(few))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message));
  }

  private static BayesianEstimator estimator() {
    return new BayesianEstimator().setModelSpec(GroupedPosterior.MODEL);
  }

  private static Map<Integer, JavaRDD<?>> cached() {
    return JavaSparkContext.fromSparkContext(SPARK.sparkContext()).getPersistentRDDs();
  }

  private static void assertRefused(Dataset<Row> data, String message) {
    assertThatThrownBy(() -> estimator().fit(data))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
