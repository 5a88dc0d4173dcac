package sparksvi.internal.engine;

import java.util.Arrays;
import sparksvi.internal.engine.rules.TileStepper;
import sparksvi.internal.estimator.BatchEstimator;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.posterior.BatchFamily;
import sparksvi.internal.posterior.BatchSampler;
import sparksvi.internal.posterior.Coordinates;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.posterior.Support;
import sparksvi.internal.posterior.Tile;

/**
 * One latent's variational posterior at work: it draws, takes the chain rule and steps, a tile at a
 * time. Locals on the executors and globals on the driver both go through it. It holds only scratch
 * space, and one instance serves one thread.
 */
final class LatentUpdater {
  /** The shape at which a linear term takes half of the draw and half of the mean. */
  private static final float EVEN_BLEND_SHAPE = 0.05f;

  private final LatentMatrix latent;
  private final FitMethod method;
  private final int parameters;
  private final boolean isPositive;
  private final BatchFamily family;
  private final BatchSampler sampler;
  private final TileStepper stepper;
  private final Tile tile = new Tile();
  private final float[] first = Tiles.tile();
  private final float[] second = Tiles.tile();
  private final float[] drawWeight = Tiles.tile();
  private final float[] linearGradient = Tiles.tile();

  /**
   * What the model made of a step's draws.
   *
   * @param gradients by draw, with respect to its values
   * @param terms by draw and group, where the estimator has a correction
   * @param linearGradients by draw. With a {@code period}, their entries repeat that often, for a
   *     tile's length; with none, they have an entry for each element.
   * @param scale multiplies all of them
   */
  @SuppressWarnings("ArrayRecordComponent")
  record ModelGradients(
      float[][] gradients, float[][] terms, float[][] linearGradients, int period, float scale) {}

  LatentUpdater(LatentMatrix latent, FitMethod method, Kernels kernels) {
    this.latent = latent;
    this.method = method;
    Support support = latent.support();
    parameters = support.parameterCount();
    isPositive = support == Support.POSITIVE;
    family = BatchFamily.of(latent.prior(), method.estimator().isGaussian(), kernels);
    sampler = method.estimator().sampler(support, kernels);
    Coordinates coordinates =
        Starts.followsPapers(latent, method)
            ? Coordinates.softplus(kernels)
            : Coordinates.logarithmic(support, (float) latent.minConcentration(), kernels);
    stepper = new TileStepper(method.rule(), coordinates, parameters, kernels);
  }

  Draws newDraws(int size) {
    boolean corrected = method.estimator().hasCorrection(latent.support());
    return new Draws(method.estimator().draws(), latent.support(), corrected, size);
  }

  /** Returns a copy of the state that is ready for the step of this number, counted from 1. */
  LatentState forStep(LatentState state, int step) {
    if (step > 1) {
      return state.copy();
    }
    float[][] memory = new float[parameters * method.rule().averages()][state.parameters[0].length];
    return new LatentState(new LatentState(state.parameters).copy().parameters, memory);
  }

  /**
   * Draws a range of elements.
   *
   * @param ids one for each group, to key its draws; or none, to key them by index
   */
  void draw(LatentState state, long[] ids, long key, Draws draws, int from, int to) {
    for (int at = from; at < to; at += Tiles.SIZE) {
      int n = load(state, at, to);
      Starts.locate(ids, latent.width(), at, tile.positions, n);
      weighDraws(n);
      for (int draw = 0; draw < draws.count(); draw++) {
        sampler.draw(tile, key, draw);
        System.arraycopy(tile.value, 0, draws.values[draw], at, n);
        if (isPositive) {
          blend(n);
          System.arraycopy(first, 0, draws.linears[draw], at, n);
        }
        store(tile.velocity, draws.velocities[draw], at, n);
        store(tile.correction, draws.corrections[draw], at, n);
      }
    }
  }

  /**
   * Returns the entropy and expected log prior of a range of elements.
   *
   * @param byGroup unless empty, each group's part is also added to it
   */
  double exactTerms(LatentState state, double[] byGroup, int from, int to) {
    double total = 0;
    int width = byGroup.length > 0 ? latent.width() : Tiles.SIZE;
    for (int at = from; at < to; at += Tiles.SIZE) {
      int n = load(state, at, to);
      family.elbo(tile, first);
      for (int i = 0; i < n; ) {
        int group = (at + i) / width;
        int end = (int) Math.min(n, (group + 1L) * width - at);
        // A group that spans two tiles is summed as if it did not, so its place has no effect.
        double sum = byGroup.length > 0 ? byGroup[group] : 0;
        total -= sum;
        for (; i < end; i++) {
          sum += first[i];
        }
        total += sum;
        if (byGroup.length > 0) {
          byGroup[group] = sum;
        }
      }
    }
    return total;
  }

  /** Steps a range of the state in place. */
  void step(
      LatentState state,
      Draws draws,
      ModelGradients answer,
      int step,
      float rate,
      int from,
      int to) {
    for (int at = from; at < to; at += Tiles.SIZE) {
      int n = load(state, at, to);
      differentiate(draws, answer, at, n);
      stepper.step(tile, state.memory, at, step, rate);
      store(tile.parameters, state.parameters, at, n);
    }
  }

  /** Writes the ELBO's gradient for a range of elements, as {@link Tile} defines derivatives. */
  void gradient(
      LatentState state, Draws draws, ModelGradients answer, float[][] out, int from, int to) {
    for (int at = from; at < to; at += Tiles.SIZE) {
      int n = load(state, at, to);
      differentiate(draws, answer, at, n);
      store(tile.gradient, out, at, n);
    }
  }

  private void differentiate(Draws draws, ModelGradients answer, int at, int n) {
    float weight = answer.scale() / draws.count();
    for (int parameter = 0; parameter < parameters; parameter++) {
      Arrays.fill(tile.gradient[parameter], 0);
    }
    weighDraws(n);
    for (int draw = 0; draw < draws.count(); draw++) {
      System.arraycopy(answer.gradients()[draw], at, first, 0, n);
      if (isPositive) {
        int from = answer.period() > 0 ? at % answer.period() : at;
        System.arraycopy(answer.linearGradients()[draw], from, linearGradient, 0, n);
        unblend(weight, n);
      }
      addProducts(draws.velocities[draw], weight, at, n);
      if (draws.isCorrected()) {
        spreadTerms(answer.terms(), draw, at, n);
        if (isPositive) {
          addLinearTerms(draws.linears[draw], at, n);
        }
        addProducts(draws.corrections[draw], weight, at, n);
      }
    }
    family.addGradient(tile);
  }

  /**
   * A linear term is unbiased at mean + c (draw - mean), for any c held fixed. Where the shape is
   * small the draw only adds noise, so c should be 0. Where it is large, the draw's noise cancels
   * that of the other terms, so c should be 1. The papers always use the draw, and the score
   * function has nothing to cancel.
   */
  private void weighDraws(int n) {
    float[] shape = tile.parameters[0];
    if (method.paper() || method.estimator().kind() == BatchEstimator.EstimatorKind.BBVI) {
      Arrays.fill(
          drawWeight, method.estimator().kind() == BatchEstimator.EstimatorKind.BBVI ? 0 : 1);
    } else if (isPositive) {
      for (int i = 0; i < n; i++) {
        drawWeight[i] = shape[i] / (shape[i] + EVEN_BLEND_SHAPE);
      }
    }
  }

  private void blend(int n) {
    float[] mean = tile.parameters[1];
    float[] value = tile.value;
    for (int i = 0; i < n; i++) {
      first[i] = (1 - drawWeight[i]) * mean[i] + drawWeight[i] * value[i];
    }
  }

  /** Shares the linear terms' gradient between the draw and the mean. */
  private void unblend(float weight, int n) {
    for (int i = 0; i < n; i++) {
      first[i] += drawWeight[i] * linearGradient[i];
      second[i] = (1 - drawWeight[i]) * linearGradient[i];
    }
    addProduct(tile.gradient[1], weight, second, tile.parameters[1], n);
  }

  private void addLinearTerms(float[] linear, int at, int n) {
    float[] mean = tile.parameters[1];
    System.arraycopy(linear, at, second, 0, n);
    for (int i = 0; i < n; i++) {
      first[i] += linearGradient[i] * (second[i] - mean[i]);
    }
  }

  private void addProducts(float[][] byParameter, float weight, int at, int n) {
    for (int parameter = 0; parameter < parameters; parameter++) {
      System.arraycopy(byParameter[parameter], at, second, 0, n);
      addProduct(tile.gradient[parameter], weight, first, second, n);
    }
  }

  private static void addProduct(float[] sum, float weight, float[] a, float[] b, int n) {
    for (int i = 0; i < n; i++) {
      sum[i] += weight * a[i] * b[i];
    }
  }

  /**
   * Gives each element its group's terms, less their mean under the step's other draws. Being
   * independent of this draw, that control variate adds no bias.
   */
  private void spreadTerms(float[][] terms, int draw, int at, int n) {
    int width = latent.width();
    for (int i = 0; i < n; ) {
      int group = (at + i) / width;
      int end = Math.min(n, (group + 1) * width - at);
      double others = 0;
      for (int other = 0; other < terms.length; other++) {
        others += other == draw ? 0 : terms[other][group] / (terms.length - 1.0);
      }
      Arrays.fill(first, i, end, (float) (terms[draw][group] - others));
      i = end;
    }
  }

  private int load(LatentState state, int at, int to) {
    tile.size = Math.min(Tiles.SIZE, to - at);
    for (int parameter = 0; parameter < parameters; parameter++) {
      System.arraycopy(state.parameters[parameter], at, tile.parameters[parameter], 0, tile.size);
    }
    return tile.size;
  }

  private static void store(float[][] tiles, float[][] arrays, int at, int n) {
    for (int i = 0; i < arrays.length; i++) {
      System.arraycopy(tiles[i], 0, arrays[i], at, n);
    }
  }
}
