package sparksvi.internal.engine;

import static sparksvi.internal.engine.LatentUpdater.BY_INDEX;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.engine.Draws.ModelGradients;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.Support;
import sparksvi.internal.kernel.Parallel;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Pace;
import sparksvi.internal.model.Site;

/** The driver's half of a gradient step: it draws the global latents, and steps them. */
public final class GlobalPosterior {
  private static final double[] NO_GROUPS = {};

  private final List<LatentMatrix> latents;
  private final FitMethod method;

  private final LatentState[] states;
  private final Draws[] draws;

  /** [global][thread], each made on first use. */
  private final @Nullable LatentUpdater[][] updaters;

  /** Takes over the states, and changes them in place from the second step on. */
  public GlobalPosterior(BlockModel model, FitMethod method, LatentState[] states) {
    this(model, method, states, Runtime.getRuntime().availableProcessors());
  }

  /** Within a task, one thread is the right number. */
  public GlobalPosterior(BlockModel model, FitMethod method, LatentState[] states, int threads) {
    updaters = new LatentUpdater[states.length][threads];
    this.latents = model.globals();
    this.method = method;
    this.states = states;

    draws = new Draws[states.length];
    for (int global = 0; global < states.length; global++) {
      draws[global] = new Draws(latents.get(global), method, latents.get(global).size());
    }
  }

  /** Returns the states from which a fit with no warm start begins. */
  public static LatentState[] start(BlockModel model, FitMethod method) {
    List<LatentMatrix> latents = model.globals();
    LatentState[] states = new LatentState[latents.size()];
    for (int global = 0; global < states.length; global++) {
      long key = Streams.GLOBAL_START.key(method.seed(), 0, global);
      states[global] = new LatentUpdater(latents.get(global), method).start(BY_INDEX, key);
    }
    return states;
  }

  /** Returns the seed of a fit's warm start. */
  public static long warmStartSeed(FitMethod method) {
    return Streams.WARM_START.key(method.seed(), 0, 0);
  }

  public LatentState[] states() {
    return states;
  }

  /**
   * Draws the globals, and returns a {@link GradientPass}'s message, valid until the next call.
   *
   * @param columns unless empty, the groups of {@link LatentMatrix.Axis#COLUMNS_IN_USE} with a zero
   *     here are left at zero, which costs nothing to send
   */
  public GlobalDraws draw(long clock, float[] columns) {
    float[][][] values = new float[states.length][][];
    float[][][] linears = new float[states.length][method.estimator().draws()][];
    for (int global = 0; global < states.length; global++) {
      LatentMatrix latent = latents.get(global);
      LatentState state = states[global];
      Draws out = draws[global];
      boolean skips = latent.axis() == LatentMatrix.Axis.COLUMNS_IN_USE;
      long key = Streams.GLOBAL_DRAW.key(method.seed(), clock, global);
      forEachChunk(
          global, (updater, chunk, from, to) -> updater.draw(state, BY_INDEX, key, out, from, to));
      values[global] = out.values;
      for (int draw = 0; draw < out.count(); draw++) {
        linears[global][draw] =
            latent.support() == Support.POSITIVE
                ? Factors.sums(out.linears[draw], latent.groups(), latent.width())
                : Site.UNWANTED;
        for (int group = 0; skips && group < columns.length; group++) {
          if (columns[group] == 0) {
            Arrays.fill(out.values[draw], group * latent.width(), (group + 1) * latent.width(), 0);
          }
        }
      }
    }
    return new GlobalDraws(values, linears);
  }

  /** Returns the globals' own part of the ELBO: their entropy and expected log prior. */
  public double exactTerms() {
    double total = 0;
    for (int global = 0; global < states.length; global++) {
      LatentState state = states[global];
      double[] byChunk = new double[Parallel.chunks(latents.get(global).size())];
      forEachChunk(
          global,
          (updater, chunk, from, to) ->
              byChunk[chunk] = updater.exactTerms(state, NO_GROUPS, from, to));
      total += Arrays.stream(byChunk).sum();
    }
    return total;
  }

  /**
   * Steps along the gradient under the latest draws.
   *
   * @param scale all the rows, over those that the sums cover
   * @param age how many gradients the optimizer has seen, this one included
   * @return how many gradients were not numbers
   */
  public long step(GlobalGradients sums, double scale, int age, float rate, Pace pace) {
    LongAdder discarded = new LongAdder();
    for (int global = 0; global < states.length; global++) {
      if (age == 1) {
        states[global] = updater(global, 0).forStep(states[global], age);
      }
      LatentState state = states[global];
      Draws made = draws[global];
      ModelGradients fromModel = fromModel(global, sums, scale);
      boolean isByColumn = latents.get(global).axis() != LatentMatrix.Axis.OTHER;
      float ownRate = isByColumn ? rate * pace.bottomGain : rate;
      float evidence = !isByColumn && pace.reachesFurther() ? (float) (1 / scale) : 1;
      forEachChunk(
          global,
          (updater, chunk, from, to) ->
              discarded.add(
                  updater.step(state, made, fromModel, age, ownRate, evidence, from, to)));
    }
    return discarded.sum();
  }

  /** Returns one global's gradient under the latest draws, by parameter and element. */
  public float[][] gradient(int global, GlobalGradients sums, double scale) {
    LatentState state = states[global];
    float[][] out = new float[state.parameters.length][latents.get(global).size()];
    ModelGradients fromModel = fromModel(global, sums, scale);
    forEachChunk(
        global,
        (updater, chunk, from, to) ->
            updater.gradient(state, draws[global], fromModel, out, from, to));
    return out;
  }

  private ModelGradients fromModel(int global, GlobalGradients sums, double scale) {
    float[][] linearGradients =
        Arrays.stream(sums.linearGradients()[global]).map(Factors::repeat).toArray(float[][]::new);
    return new ModelGradients(
        sums.gradients()[global],
        sums.terms()[global],
        linearGradients,
        latents.get(global).width(),
        (float) scale);
  }

  private void forEachChunk(int global, Parallel.ChunkWork<LatentUpdater> work) {
    Parallel.forEachChunk(
        latents.get(global).size(),
        updaters[global].length,
        thread -> updater(global, thread),
        work);
  }

  private LatentUpdater updater(int global, int thread) {
    LatentUpdater updater = updaters[global][thread];
    if (updater == null) {
      updater = new LatentUpdater(latents.get(global), method);
      updaters[global][thread] = updater;
    }
    return updater;
  }
}
