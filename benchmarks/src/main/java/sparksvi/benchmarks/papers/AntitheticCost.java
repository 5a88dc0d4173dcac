package sparksvi.benchmarks.papers;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.sql.SparkSession;
import sparksvi.benchmarks.papers.Experiment.Results;
import sparksvi.gradient.AntitheticSampler;
import sparksvi.gradient.MomentSampler;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.math.RandomStream;
import sparksvi.ml.TrainingSummary;
import sparksvi.ml.VariationalAutoencoder;

/**
 * What antithetic draws add to a step of the autoencoder. The samplers differ by less than one
 * fit's step time does from the next, so each is timed alone, on one task's draws, and set against
 * the median step of a fit with independent draws.
 */
public final class AntitheticCost {
  private static final int ROWS = 2560;
  private static final int REPEATS = 101;

  private AntitheticCost() {}

  public static void main(String[] args) {
    Experiment.launch("antithetic-cost", "IMAGES OUTPUT_DIR [STEPS]", args, AntitheticCost::run);
  }

  private static Results run(String[] arguments) {
    VariationalAutoencoder estimator =
        new VariationalAutoencoder()
            .setSampler("iid")
            .setMaxIter(Experiment.count(arguments, 2, 250));
    SparkSession spark = SparkSession.builder().appName("AntitheticCost").getOrCreate();
    TrainingSummary fit;
    try (InputMatrix images = new MatrixReader(spark).limit(ROWS).read(arguments[0])) {
      fit = estimator.fit(images.dataFrame()).summary();
    }
    int latents =
        (int) (estimator.getK() * fit.numRows() * fit.batchFraction() / fit.numPartitions());
    double step = 1000 * fit.medianStepSeconds();

    Table table = new Table("Sampler", "ms for a task's draws", "ms a step", "Over iid");
    LinePlot plot = new LinePlot("Time to draw a task's latents", "repeat", "ms").logY();
    double plain = Double.NaN;
    for (Map.Entry<String, BiConsumer<RandomStream, double[]>> sampler : samplers().entrySet()) {
      double[] times = time(sampler.getValue(), latents, new double[estimator.getNumDraws()]);
      for (int repeat = 0; repeat < REPEATS; repeat++) {
        plot.add(sampler.getKey(), repeat, times[repeat]);
      }
      double median = StatUtils.percentile(times, 50);
      plain = Double.isNaN(plain) ? median : plain;
      String share = String.format(Locale.ROOT, "%+.1f%%", 100 * (median - plain) / step);
      table.add(sampler.getKey(), median, step + median - plain, share);
    }
    return new Results(table, plot);
  }

  /** Each fills an array with one latent's draws. The independent one comes first. */
  private static Map<String, BiConsumer<RandomStream, double[]>> samplers() {
    Map<String, BiConsumer<RandomStream, double[]>> samplers = new LinkedHashMap<>();
    samplers.put("iid", (random, draws) -> Arrays.setAll(draws, i -> random.nextGaussian()));
    samplers.put("marsaglia", filling(AntitheticSampler.hawkinsWixley(MomentSampler.MARSAGLIA)));
    samplers.put("cheng", filling(AntitheticSampler.hawkinsWixley(MomentSampler.CHENG)));
    samplers.put("marsaglia, exact", filling(AntitheticSampler.exact(MomentSampler.MARSAGLIA)));
    return samplers;
  }

  private static BiConsumer<RandomStream, double[]> filling(AntitheticSampler sampler) {
    return (random, draws) -> sampler.fill(random, draws, 0, draws.length);
  }

  private static double[] time(
      BiConsumer<RandomStream, double[]> sampler, int latents, double[] draws) {
    double[] milliseconds = new double[REPEATS];
    for (int repeat = 0; repeat < REPEATS; repeat++) {
      RandomStream random = RandomStream.of(repeat);
      long start = System.nanoTime();
      for (int latent = 0; latent < latents; latent++) {
        sampler.accept(random, draws);
      }
      milliseconds[repeat] = (System.nanoTime() - start) / 1e6;
    }
    return milliseconds;
  }
}
