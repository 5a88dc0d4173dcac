package sparksvi.internal.engine;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.engine.Draws.ModelGradients;
import sparksvi.internal.family.Coordinates;
import sparksvi.internal.family.ExactTerms;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.LinearStandIn;
import sparksvi.internal.family.PosteriorFamily;
import sparksvi.internal.family.StartingValue;
import sparksvi.internal.family.Support;
import sparksvi.internal.family.Tile;
import sparksvi.internal.family.TileSampler;
import sparksvi.internal.kernel.ArraySampler;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.StepSchedule;
import sparksvi.internal.model.StepSchedule.Damping;
import sparksvi.math.RandomStream;

/**
 * One latent's variational posterior at work: it draws, takes the chain rule and steps, a tile at a
 * time. Locals on the executors and globals on the driver both go through it. It holds only scratch
 * space, and one instance serves one thread.
 */
final class LatentUpdater {
  /** In place of ids, keys each element by its index. */
  static final long[] BY_INDEX = {};

  /** In log coordinates, a factor of e. */
  private static final float MAX_DAMPED_MOVE = 1;

  private final Kernels kernels = Kernels.best();
  private final LatentMatrix latent;
  private final FitMethod method;
  private final StepSchedule rule;
  private final int parameters;
  private final ExactTerms exactTerms;
  private final TileSampler sampler;
  private final Coordinates coordinates;

  /** Null unless the latent is positive. */
  private final @Nullable LinearStandIn standIn;

  private final Tile tile = new Tile();
  private final float[] first = Tiles.tile();
  private final float[] second = Tiles.tile();
  private final float[] linearGradient = Tiles.tile();
  private final float[] average = Tiles.tile();
  private final float[] scale = Tiles.tile();

  LatentUpdater(LatentMatrix latent, FitMethod method) {
    this.latent = latent;
    this.method = method;
    rule = method.rule();
    parameters = latent.support().parameterCount();
    PosteriorFamily family = method.family(latent);
    exactTerms = family.exactTerms();
    sampler = family.sampler();
    standIn =
        latent.support() == Support.POSITIVE
            ? new LinearStandIn(method.estimator(), method.paper())
            : null;
    double adviFloor = method.estimator().transformsNormals() ? latent.minAdviPrecision() : 0;
    float floor = (float) Math.max(latent.minConcentration(), adviFloor);
    coordinates = method.paper() ? family.paperCoordinates(floor) : family.coordinates(floor);
  }

  /** Starts the groups that have these ids. Given no ids, it starts the whole latent. */
  LatentState start(long[] ids, long key) {
    int size = ids.length == 0 ? latent.size() : ids.length * latent.width();
    List<StartingValue> starts =
        method.paper() ? method.family(latent).paperStart(latent.start()) : latent.start();
    ArraySampler noise = new ArraySampler(kernels);
    LatentState state = new LatentState(Tiles.allocate(parameters, size));
    for (int at = 0; at < size; at += Tiles.SIZE) {
      int n = load(state, at, size);
      tile.locate(ids, latent.width());
      for (int parameter = 0; parameter < parameters; parameter++) {
        noise.normal(RandomStream.key(key, parameter), tile.positions, first, n);
        starts.get(parameter).fill(first, tile.parameters[parameter], n);
      }
      store(tile.parameters, state.parameters, at, n);
    }
    return state;
  }

  /** Returns a copy of the state that is ready for the step of this number, counted from 1. */
  LatentState forStep(LatentState state, int step) {
    if (step > 1) {
      return state.copy();
    }
    float[][] memory = new float[parameters * rule.averages()][state.length()];
    return new LatentState(state.withoutMemory().copy().parameters, memory);
  }

  /**
   * Draws a range of elements.
   *
   * @param ids one for each group, to key its draws; or none, to key them by index
   */
  void draw(LatentState state, long[] ids, long key, Draws draws, int from, int to) {
    for (int at = from; at < to; at += Tiles.SIZE) {
      int n = load(state, at, to);
      tile.locate(ids, latent.width());
      if (standIn != null) {
        standIn.weigh(tile);
      }
      for (int draw = 0; draw < draws.count(); draw++) {
        sampler.draw(tile, key, draw);
        System.arraycopy(tile.value, 0, draws.values[draw], at, n);
        if (standIn != null) {
          standIn.blend(tile, first);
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
      exactTerms.elbo(tile, first);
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

  /** Steps a range of the state in place, and returns how many gradients were not numbers. */
  int step(
      LatentState state,
      Draws draws,
      ModelGradients fromModel,
      int step,
      float rate,
      float evidence,
      int from,
      int to) {
    int discarded = 0;
    for (int at = from; at < to; at += Tiles.SIZE) {
      int n = load(state, at, to);
      differentiate(draws, fromModel, at, n);
      discarded += move(state.memory, at, n, step, rate, evidence);
      store(tile.parameters, state.parameters, at, n);
    }
    return discarded;
  }

  /** Writes the ELBO's gradient for a range of elements, as {@link Tile} defines derivatives. */
  void gradient(
      LatentState state, Draws draws, ModelGradients fromModel, float[][] out, int from, int to) {
    for (int at = from; at < to; at += Tiles.SIZE) {
      int n = load(state, at, to);
      differentiate(draws, fromModel, at, n);
      store(tile.gradient, out, at, n);
    }
  }

  private void differentiate(Draws draws, ModelGradients fromModel, int at, int n) {
    float weight = fromModel.scale() / draws.count();
    for (int parameter = 0; parameter < parameters; parameter++) {
      Arrays.fill(tile.gradient[parameter], 0);
    }
    if (standIn != null) {
      standIn.weigh(tile);
    }
    for (int draw = 0; draw < draws.count(); draw++) {
      System.arraycopy(fromModel.gradients()[draw], at, first, 0, n);
      if (standIn != null) {
        int from = fromModel.period() > 0 ? at % fromModel.period() : at;
        System.arraycopy(fromModel.linearGradients()[draw], from, linearGradient, 0, n);
        standIn.unblend(tile, linearGradient, weight, first);
      }
      addProducts(draws.velocities[draw], weight, at, n);
      if (draws.isCorrected()) {
        spreadTerms(fromModel.terms(), draw, at, n);
        if (standIn != null) {
          System.arraycopy(draws.linears[draw], at, second, 0, n);
          standIn.addTerms(tile, second, linearGradient, first);
        }
        addProducts(draws.corrections[draw], weight, at, n);
      }
    }
    exactTerms.addGradient(tile);
  }

  private void addProducts(float[][] byParameter, float weight, int at, int n) {
    for (int parameter = 0; parameter < parameters; parameter++) {
      System.arraycopy(byParameter[parameter], at, second, 0, n);
      tile.addToGradient(parameter, weight, first, second);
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

  /**
   * Moves the tile's parameters along its gradient, as the {@link StepSchedule} says.
   *
   * @param memory {@link StepSchedule#averages} arrays for each parameter, which it updates
   * @param step how many gradients the memory has seen, this one included
   * @param evidence the part of its concentration that damps a location's move
   * @return how many gradients were not numbers, and were taken for zero
   */
  private int move(float[][] memory, int at, int n, int step, float rate, float evidence) {
    int discarded = 0;

    coordinates.enter(tile);
    for (int parameter = 0; parameter < parameters; parameter++) {
      float[] move = tile.gradient[parameter];
      System.arraycopy(memory[parameter], at, average, 0, n);
      discarded += kernels.countNaN(move, n);
      float forgetting =
          rule.startsAtZero() ? (float) rule.forgetting() : newestWeight(rule.forgetting(), step);
      kernels.adaptiveStep(move, average, forgetting, (float) rule.floor(), scale, n);
      System.arraycopy(average, 0, memory[parameter], at, n);
      if (rule.momentum() > 0) {
        smooth(move, memory[parameters + parameter], at, step, n);
      }

      for (int i = 0; i < n; i++) {
        move[i] *= rate * scale[i];
      }
      if (rule.damping() != Damping.NONE) {
        if (parameter == Coordinates.LOCATION) {
          damp(move, tile.parameters[Coordinates.CONCENTRATION], evidence, n);
        }
        kernels.clamp(move, -MAX_DAMPED_MOVE, MAX_DAMPED_MOVE, n);
      }
    }
    coordinates.move(tile);
    return discarded;
  }

  /**
   * The weight that makes a running average exact from its first step, as Adam's correction does.
   */
  private static float newestWeight(double forgetting, int step) {
    return (float) (forgetting / (1 - Math.pow(1 - forgetting, step)));
  }

  private void smooth(float[] gradient, float[] smoothed, int at, int step, int n) {
    float newest = newestWeight(1 - rule.momentum(), step);
    System.arraycopy(smoothed, at, average, 0, n);
    for (int i = 0; i < n; i++) {
      gradient[i] = average[i] + newest * (gradient[i] - average[i]) + 1e-30f;
    }
    System.arraycopy(gradient, 0, smoothed, at, n);
  }

  private void damp(float[] move, float[] concentration, float evidence, int n) {
    if (rule.damping() == Damping.FULL) {
      for (int i = 0; i < n; i++) {
        move[i] /= (float) Math.sqrt(1 + evidence * concentration[i]);
      }
    } else {
      for (int i = 0; i < n; i++) {
        move[i] /= (float) Math.sqrt((float) Math.sqrt(1 + evidence * concentration[i]));
      }
    }
  }

  private int load(LatentState state, int at, int to) {
    tile.first = at;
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
