package sparksvi.internal.models.vae;

import static sparksvi.internal.kernel.Kernels.PANEL;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PointFamily;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.InferredRows;
import sparksvi.internal.model.Output;
import sparksvi.internal.model.Predictor;
import sparksvi.internal.model.Site;
import sparksvi.math.RandomStream;

/**
 * A fitted autoencoder at work on new rows. A row's results depend on the model, the seed, the row
 * and its id alone. One instance serves one thread.
 */
public final class VaeScorer implements Predictor {
  /** Independent draws behind a score, as in the paper. */
  public static final int DRAWS = 100;

  /** Two lower bounds on a row's log likelihood, from the same draws. */
  public record RowBounds(double elbo, double logLikelihood) {}

  private final VaeModel model;
  private final Autoencoder autoencoder;
  private final long seed;

  public VaeScorer(VaeModel model, LatentState[] globals, long seed) {
    this.model = model;
    this.seed = seed;
    float[] none = Site.UNWANTED;
    Site[] sites =
        Arrays.stream(globals)
            .map(state -> new Site(PointFamily.values(state), none, none, none, none))
            .toArray(Site[]::new);
    autoencoder =
        new Autoencoder(model, new VaeModel.Sampling(DRAWS, null, true), sites, Kernels.best());
  }

  @Override
  public Optional<List<double[][]>> read(Output output, InferredRows rows) {
    RowBlock block = rows.block().rows;
    List<double[]> values =
        switch (output) {
          case LATENT -> centres(block);
          case LATENT_STD_DEV -> deviations(block);
          case RECONSTRUCTION -> decode(points(block), row -> autoencoder.emission::predict);
          case ELBO -> numbers(block, RowBounds::elbo);
          case LOG_LIKELIHOOD -> numbers(block, RowBounds::logLikelihood);
          default -> throw new IllegalArgumentException("An autoencoder has no " + output.label);
        };
    return Optional.of(rows.each(values::get));
  }

  /** Each row's posterior means; see {@link EncodedPosterior#centre} for where there are none. */
  List<double[]> centres(RowBlock block) {
    LatentFamily family = model.code().family();
    return points(block).stream()
        .map(point -> Arrays.stream(point).map(family::latent).toArray())
        .toList();
  }

  List<double[]> deviations(RowBlock block) {
    return byRow(block, false, autoencoder.posterior::deviations);
  }

  public List<RowBounds> scores(RowBlock block) {
    return byRow(
        block,
        true,
        row -> new RowBounds(autoencoder.elbo(row), autoencoder.importanceWeightedBound(row)));
  }

  /** The latents come from the prior. The weights are points, and need no draws. */
  @Override
  public List<double[]> sample(List<Long> numbers, long rowSeed, LongFunction<float[][]> draws) {
    List<RandomStream> streams =
        numbers.stream().map(row -> RandomStream.of(rowSeed, row)).toList();
    Emission emission = autoencoder.emission;
    return decode(
        streams.stream().map(this::drawFromPrior).toList(),
        row -> cell -> emission.sample(cell, streams.get(row)));
  }

  private List<double[]> numbers(RowBlock block, ToDoubleFunction<RowBounds> bound) {
    return scores(block).stream().map(row -> new double[] {bound.applyAsDouble(row)}).toList();
  }

  private double[] drawFromPrior(RandomStream random) {
    double[] point = new double[model.code().width()];
    Arrays.setAll(point, k -> model.code().family().standard(random.nextGaussian()));
    return point;
  }

  private List<double[]> points(RowBlock block) {
    return byRow(block, false, autoencoder.posterior::centre);
  }

  /**
   * Reads each row while its panel is encoded. Unless the rows are scored, grey values are encoded
   * as they are, so that a row's code has no noise.
   */
  private <T> List<T> byRow(RowBlock block, boolean scores, IntFunction<T> reader) {
    List<T> results = new ArrayList<>();
    for (int first = 0; first < block.size(); first += PANEL) {
      int rows = autoencoder.encode(block, first, scores, seed);
      if (scores) {
        autoencoder.drawLatents();
        autoencoder.forwardAll();
      }
      IntStream.range(0, rows).mapToObj(reader).forEachOrdered(results::add);
    }
    return results;
  }

  /** Reads each entry of the points' rows, on the data's scale. */
  private List<double[]> decode(List<double[]> points, IntFunction<IntToDoubleFunction> readers) {
    List<double[]> rows = new ArrayList<>();
    for (int row = 0; row < points.size(); row++) {
      int place = row % PANEL;
      if (place == 0) {
        autoencoder.decode(points.subList(row, Math.min(points.size(), row + PANEL)));
      }
      IntToDoubleFunction reader = readers.apply(row);
      double[] values = new double[model.data().columns()];
      Arrays.setAll(
          values, column -> model.data().maxValue() * reader.applyAsDouble(column * PANEL + place));
      rows.add(values);
    }
    return rows;
  }
}
