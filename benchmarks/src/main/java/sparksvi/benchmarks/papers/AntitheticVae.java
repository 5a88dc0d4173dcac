package sparksvi.benchmarks.papers;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.benchmarks.papers.Experiment.Results;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.VariationalAutoencoder;

/**
 * Table 1 of Wu, Goodman and Ermon, "Differentiable Antithetic Sampling", at a shorter budget: the
 * test log likelihood after training with independent and with antithetic draws. The two fits of a
 * seed share their start, their minibatches and their binarized pixels.
 */
public final class AntitheticVae {
  private static final int SEEDS = 3;

  /** The paper's. */
  private static final double BATCH_ROWS = 128;

  private static final int MAX_TRAINING_ROWS = 10_000;
  private static final int MAX_TEST_ROWS = 1000;

  private final SparkSession spark = SparkSession.builder().appName("AntitheticVae").getOrCreate();
  private final Table table = new Table("Likelihood", "Plain", "Antithetic", "Gain, seed by seed");
  private final LinePlot plot = new LinePlot("Gain from antithetic draws", "seed", "nats a row");

  private AntitheticVae() {}

  public static void main(String[] args) {
    Experiment.launch(
        "antithetic-vae",
        "DIGITS TEST_DIGITS FACES OUTPUT_DIR [STEPS]",
        args,
        arguments -> new AntitheticVae().run(arguments));
  }

  private Results run(String[] arguments) {
    int steps = Experiment.count(arguments, 4, 1500);
    try (InputMatrix digits = read(arguments[0], MAX_TRAINING_ROWS);
        InputMatrix testDigits = read(arguments[1], MAX_TEST_ROWS);
        InputMatrix faces = read(arguments[2], MAX_TRAINING_ROWS)) {
      compare("bernoulli", digits.dataFrame(), testDigits.dataFrame(), steps);

      // The faces come in one file, of which a random fifth is set aside.
      Dataset<Row> all = faces.dataFrame();
      List<Row> rows = new ArrayList<>(all.collectAsList());
      Collections.shuffle(rows, new Random(0));
      int cut = rows.size() / 5;
      compare(
          "logistic",
          spark.createDataFrame(rows.subList(cut, rows.size()), all.schema()),
          spark.createDataFrame(rows.subList(0, cut), all.schema()),
          steps);
    }
    return new Results(table, plot);
  }

  private InputMatrix read(String path, int limit) {
    return new MatrixReader(spark).limit(limit).read(path);
  }

  private void compare(String likelihood, Dataset<Row> train, Dataset<Row> test, int steps) {
    VariationalAutoencoder estimator =
        new VariationalAutoencoder()
            .setLikelihood(likelihood)
            .setBatchFraction(Math.min(1, BATCH_ROWS / train.count()))
            .setMaxIter(steps);
    double[] plain = new double[SEEDS];
    double[] antithetic = new double[SEEDS];
    double[] gains = new double[SEEDS];
    for (int seed = 0; seed < SEEDS; seed++) {
      estimator.setSeed(seed);
      plain[seed] = score(estimator.setSampler("iid"), train, test);
      antithetic[seed] = score(estimator.setSampler("marsaglia"), train, test);
      gains[seed] = antithetic[seed] - plain[seed];
      plot.add(likelihood, seed, gains[seed]);
      System.err.printf(
          Locale.ROOT,
          "%s, seed %d: %.2f, %.2f%n",
          likelihood,
          seed,
          plain[seed],
          antithetic[seed]);
    }
    table.add(
        likelihood, Table.withError(plain), Table.withError(antithetic), Table.withError(gains));
  }

  /** Every model is scored under one seed, and so on the same binarized rows. */
  private static double score(
      VariationalAutoencoder estimator, Dataset<Row> train, Dataset<Row> test) {
    return estimator.fit(train).setSeed(0).evaluate(test).logLikelihoodPerRow();
  }
}
