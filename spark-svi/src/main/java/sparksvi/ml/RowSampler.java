package sparksvi.ml;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import sparksvi.family.Gamma;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.InferencePass;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.posterior.LatentState;
import sparksvi.math.RandomStream;

/** Draws new rows from the posterior predictive, each under its own draw of the weights. */
final class RowSampler {
  private final Scorer.Source source;
  private final List<LatentMatrix> latents;
  private final GlobalPosterior posterior;
  private final long seed;
  private float[][] weights = {};

  RowSampler(Scorer.Source source, long seed) {
    this.source = source;
    this.seed = seed;
    latents = source.model().globals();
    FitMethod plain = source.method().forMeasuring();
    FitMethod seeded = new FitMethod(plain.estimator(), plain.rule(), false, seed);
    LatentState[] states = InferencePass.globals(source.model(), source.weights().value());
    posterior = new GlobalPosterior(source.model(), seeded, states, 1);
  }

  /** Returns the row of this number. */
  Vector row(long index, Likelihood likelihood) {
    weights = posterior.draw(index, new float[0]);
    RandomStream random = RandomStream.of(seed, index);
    double[] row = product(0, likelihood.sampleLatents(source.model(), this, random));
    Arrays.setAll(row, column -> likelihood.sample(row[column], random));
    return Vectors.dense(row).compressed();
  }

  /** Multiplies a layer's latents by the current draw of its weights. */
  double[] product(int layer, double[] factors) {
    return Entries.product(factors, weights[layer], latents.get(layer).groups());
  }

  static double gamma(double shape, double mean, RandomStream random) {
    return mean / shape * Math.exp(new Gamma(shape, 1).draw(random)[0]);
  }
}
