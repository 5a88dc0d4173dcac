package sparksvi.internal.model.def;

import java.util.Arrays;
import sparksvi.internal.kernel.ArraySampler;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Parallel;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload.NoPayload;
import sparksvi.internal.model.Sums;
import sparksvi.internal.model.WarmStart;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.posterior.PositiveFamily;
import sparksvi.internal.posterior.Prior.GammaPrior;
import sparksvi.math.RandomStream;

/** Fits the DEF's bottom layer as a Poisson factorization, by {@link GammaSweep}s. */
final class DefWarmStart implements WarmStart {
  private static final float START_NOISE = 0.5f;
  private static final int SWEEPS_FOR_ONES = 20;
  private static final int MAX_SWEEPS = 200;

  /**
   * Beyond this mean entry, posteriors are so narrow that sweeps stick unless they are tempered.
   */
  private static final double LARGE_ENTRY = 10;

  private final Kernels kernels = Kernels.best();
  private final DefModel model;
  private final WarmStartSetup setup;
  private final GammaPrior prior;
  private final int width;
  private final int size;
  private final LatentState weights;

  /** Each factor's weights were multiplied by this in the last sweep, and its latents not yet. */
  private final float[] rescale;

  /** Each factor's mean latent over the rows, at the weights' scale. */
  private final float[] latentMeans;

  private float[] weightSums;

  DefWarmStart(DefModel model, WarmStartSetup setup) {
    this.model = model;
    this.setup = setup;
    prior = model.priors().weights();
    width = model.widths().get(0);
    size = model.columns() * width;
    weights = GammaSweep.allocate(size);
    rescale = new float[width];
    latentMeans = new float[width];
    weightSums = new float[width];
    Arrays.fill(rescale, 1);
  }

  /** The larger the counts, the less a sweep moves. */
  @Override
  public int sweeps() {
    return (int)
        Math.min(
            setup.maxSweeps(),
            Math.min(MAX_SWEEPS, SWEEPS_FOR_ONES * Math.pow(setup.meanEntry(), 0.4)));
  }

  @Override
  public void sweep(int index, Pass.Runner runner) {
    if (index == 0) {
      start(runner.run(new ColumnSumsPass(model.columns()), NoPayload.NOTHING).payload().totals());
    }
    GammaSweep.Stage stage = GammaSweep.Stage.of(index, sweeps(), setup.meanEntry() > LARGE_ENTRY);
    Sums<SweepPass.SweepSums> sums =
        runner.run(
            new SweepPass(model, index, stage, setup.batches()),
            new SweepPass.SweptWeights(
                GammaSweep.working(weights), weightSums, latentMeans, rescale));
    double weight = (double) stage.dataWeight() * setup.rows() / sums.rows();
    float[] gradient = sums.payload().weightGradient();
    float[] latentSums = sums.payload().latentSums();
    float[] inverseRate = new float[width];
    float[] shares = Factors.sums(GammaSweep.working(weights), gradient, model.columns(), width);
    for (int k = 0; k < width; k++) {
      double rate = prior.rate() + weight * latentSums[k];
      double weightSum = (model.columns() * prior.shape() + weight * shares[k]) / rate;
      double latentMean = latentSums[k] / (double) sums.rows();
      rescale[k] = (float) bestRescale(weightSum, latentMean * setup.rows());
      inverseRate[k] = (float) (rescale[k] / rate);
      latentMeans[k] = (float) (latentMean / rescale[k]);
    }
    GammaSweep.SweepTerms terms = GammaSweep.SweepTerms.of(prior.shape(), weight, inverseRate);
    Parallel.forEachChunk(
        size,
        () -> {
          GammaSweep sweep = new GammaSweep(kernels);
          return (chunk, from, to) -> sweep.update(weights, gradient, terms, stage, from, to);
        });
    weightSums = Factors.sums(PositiveFamily.means(weights), model.columns(), width);
  }

  /**
   * Multiplying a factor's weights by c and dividing its latents by c leaves the likelihood alone,
   * so sweeps find the best c only slowly. It is where the priors' terms peak; upper layers absorb
   * any scale of the latents, so then only the weights' prior counts. Moves are measured at this
   * fixed scale, since extrapolating a drift in c on both sides would be unstable.
   */
  private double bestRescale(double weightSum, double latentSum) {
    double pull = model.columns() * prior.shape();
    double cost = prior.rate() * weightSum;
    if (model.depth() > 1) {
      return pull / cost;
    }
    GammaPrior top = model.priors().top();
    pull -= setup.rows() * top.shape();
    return (pull + Math.sqrt(pull * pull + 4 * cost * top.rate() * latentSum)) / (2 * cost);
  }

  /** Starts every factor at the column totals, times noise that tells the factors apart. */
  private void start(float[] columnTotals) {
    double total = 0;
    for (float columnTotal : columnTotals) {
      total += columnTotal + prior.shape();
    }
    double priorSum = model.columns() * prior.shape() / prior.rate();
    float[] working = GammaSweep.working(weights);
    logNormalNoise(0, working, size);
    for (int column = 0; column < columnTotals.length; column++) {
      float scale = (float) ((columnTotals[column] + prior.shape()) * priorSum / total);
      for (int k = 0; k < width; k++) {
        working[column * width + k] *= scale;
      }
    }
    weightSums = Factors.sums(working, model.columns(), width);
    for (int k = 0; k < width; k++) {
      latentMeans[k] = (float) (total / setup.rows() / width / weightSums[k]);
    }
  }

  /** The upper weights are set so that parents of 1 predict each bottom latent's mean. */
  @Override
  public LatentState[] globals() {
    LatentState[] globals = new LatentState[model.depth()];
    float[] means = PositiveFamily.means(weights).clone();
    for (int column = 0; column < model.columns(); column++) {
      for (int k = 0; k < width; k++) {
        means[column * width + k] /= rescale[k];
      }
    }
    globals[0] = PositiveFamily.state(PositiveFamily.shapes(weights).clone(), means);
    for (int layer = 1; layer < globals.length; layer++) {
      LatentMatrix latent = model.globals().get(layer);
      float[] shapes = Tiles.allocate(latent.size());
      Arrays.fill(shapes, (float) model.startShape(layer));
      means = Tiles.allocate(latent.size());
      logNormalNoise(layer, means, latent.size());
      for (int i = 0; i < latent.size(); i++) {
        int child = i / latent.width();
        means[i] *= (layer == 1 ? latentMeans[child] * rescale[child] : 1) / latent.width();
      }
      globals[layer] = PositiveFamily.state(shapes, means);
    }
    return globals;
  }

  private void logNormalNoise(int layer, float[] out, int count) {
    ArraySampler sampler = new ArraySampler(kernels);
    int[] positions = new int[Tiles.SIZE];
    float[] noise = Tiles.tile();
    for (int at = 0; at < count; at += Tiles.SIZE) {
      int n = Math.min(Tiles.SIZE, count - at);
      for (int i = 0; i < n; i++) {
        positions[i] = at + i;
      }
      sampler.normal(RandomStream.key(setup.seed(), layer), positions, noise, n);
      for (int i = 0; i < n; i++) {
        noise[i] *= START_NOISE;
      }
      kernels.exp(noise, noise, n);
      System.arraycopy(noise, 0, out, at, n);
    }
  }
}
