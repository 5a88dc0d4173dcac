package sparksvi.internal.engine;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Parallel;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Sums;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.posterior.Support;

/** The driver's half of a gradient step: it draws the global latents, and steps them. */
public final class GlobalPosterior {
  private static final double[] NO_GROUPS = {};

  private final Kernels kernels = Kernels.best();
  private final List<LatentMatrix> latents;
  private final FitMethod method;
  private final MessageLayout layout;
  private final LatentState[] states;
  private final Draws[] draws;

  /** [global][thread], each made on first use. */
  private final @Nullable LatentUpdater[][] guides;

  /** Takes over the states, and changes them in place from the second step on. */
  public GlobalPosterior(BlockModel model, FitMethod method, LatentState[] states) {
    this(model, method, states, Runtime.getRuntime().availableProcessors());
  }

  /** Within a task, one thread is the right number. */
  public GlobalPosterior(BlockModel model, FitMethod method, LatentState[] states, int threads) {
    guides = new LatentUpdater[states.length][threads];
    this.latents = model.globals();
    this.method = method;
    this.states = states;
    layout = new MessageLayout(states.length, method.estimator().draws());
    draws = new Draws[states.length];
    for (int global = 0; global < states.length; global++) {
      draws[global] = guide(global, 0).newDraws(latents.get(global).size());
    }
  }

  /** Returns the states from which a fit with no warm start begins. */
  public static LatentState[] start(BlockModel model, FitMethod method) {
    List<LatentMatrix> latents = model.globals();
    LatentState[] states = new LatentState[latents.size()];
    for (int global = 0; global < states.length; global++) {
      long key = Streams.GLOBAL_START.key(method.seed(), 0, global);
      states[global] =
          Starts.start(latents.get(global), method, Starts.BY_INDEX, key, Kernels.best());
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
   * @param columns unless empty, the first global's groups with a zero here are left at zero, which
   *     costs nothing to send
   */
  public float[][] draw(long clock, float[] columns) {
    float[][] message = new float[layout.messageLength()][];
    for (int global = 0; global < states.length; global++) {
      LatentMatrix latent = latents.get(global);
      LatentState state = states[global];
      Draws out = draws[global];
      long key = Streams.GLOBAL_DRAW.key(method.seed(), clock, global);
      forEachChunk(
          global,
          (guide, chunk, from, to) -> guide.draw(state, Starts.BY_INDEX, key, out, from, to));
      for (int draw = 0; draw < out.count(); draw++) {
        message[layout.value(global, draw)] = out.values[draw];
        message[layout.linear(global, draw)] =
            latent.support() == Support.POSITIVE
                ? Factors.sums(out.linears[draw], latent.groups(), latent.width())
                : Site.UNWANTED;
        for (int group = 0; global == 0 && group < columns.length; group++) {
          if (columns[group] == 0) {
            Arrays.fill(out.values[draw], group * latent.width(), (group + 1) * latent.width(), 0);
          }
        }
      }
    }
    return message;
  }

  /** Returns the globals' own part of the ELBO: their entropy and expected log prior. */
  public double exactTerms() {
    double total = 0;
    for (int global = 0; global < states.length; global++) {
      LatentState state = states[global];
      double[] byChunk = new double[Parallel.chunks(latents.get(global).size())];
      forEachChunk(
          global,
          (guide, chunk, from, to) ->
              byChunk[chunk] = guide.exactTerms(state, NO_GROUPS, from, to));
      total += Arrays.stream(byChunk).sum();
    }
    return total;
  }

  /**
   * Steps along the gradient under the latest draws.
   *
   * @param scale all the rows, over those that the sums cover
   * @param age how many gradients the optimizer has seen, this one included
   */
  public void step(Sums sums, double scale, int age, float rate) {
    for (int global = 0; global < states.length; global++) {
      if (age == 1) {
        states[global] = guide(global, 0).forStep(states[global], age);
      }
      LatentState state = states[global];
      Draws made = draws[global];
      LatentUpdater.ModelGradients answer = answer(global, sums, scale);
      forEachChunk(
          global, (guide, chunk, from, to) -> guide.step(state, made, answer, age, rate, from, to));
    }
  }

  /** Returns one global's gradient under the latest draws, by parameter and element. */
  public float[][] gradient(int global, Sums sums, double scale) {
    LatentState state = states[global];
    float[][] out = new float[state.parameters.length][latents.get(global).size()];
    LatentUpdater.ModelGradients answer = answer(global, sums, scale);
    forEachChunk(
        global,
        (guide, chunk, from, to) -> guide.gradient(state, draws[global], answer, out, from, to));
    return out;
  }

  /** Returns how often the next minibatch uses each column, if the pass was asked. */
  public float[] nextColumns(Sums sums) {
    return sums.arrays()[layout.nextColumns()];
  }

  private LatentUpdater.ModelGradients answer(int global, Sums sums, double scale) {
    float[][] arrays = sums.arrays();
    int draws = layout.draws();
    float[][] linearGradients = new float[draws][];
    Arrays.setAll(linearGradients, draw -> Factors.repeat(arrays[layout.linear(global, draw)]));
    return new LatentUpdater.ModelGradients(
        Arrays.copyOfRange(arrays, layout.value(global, 0), layout.value(global, 0) + draws),
        Arrays.copyOfRange(arrays, layout.terms(global, 0), layout.terms(global, 0) + draws),
        linearGradients,
        latents.get(global).width(),
        (float) scale);
  }

  private interface ChunkWork {
    void run(LatentUpdater guide, int chunk, int from, int to);
  }

  private void forEachChunk(int global, ChunkWork work) {
    Parallel.forEachChunk(
        latents.get(global).size(),
        guides[global].length,
        thread -> {
          LatentUpdater guide = guide(global, thread);
          return (chunk, from, to) -> work.run(guide, chunk, from, to);
        });
  }

  private LatentUpdater guide(int global, int thread) {
    LatentUpdater guide = guides[global][thread];
    if (guide == null) {
      guide = new LatentUpdater(latents.get(global), method, kernels);
      guides[global][thread] = guide;
    }
    return guide;
  }
}
