package sparksvi.internal.engine;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.engine.Draws.ModelGradients;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Site;

/** Draws, differentiates and steps the local latents of one block after another. One thread's. */
final class LocalStepper {
  private final List<LatentMatrix> latents;
  private final FitMethod method;
  private final LatentUpdater[] updaters;
  private final Draws[] draws;
  private final ModelGradients[] modelGradients;
  private final double[] rowValues = new double[RowBlock.MAX_ROWS];
  private long discarded;

  LocalStepper(List<LatentMatrix> latents, FitMethod method) {
    this.latents = latents;
    this.method = method;
    updaters = new LatentUpdater[latents.size()];
    draws = new Draws[updaters.length];
    modelGradients = new ModelGradients[updaters.length];
    for (int local = 0; local < updaters.length; local++) {
      int size = RowBlock.MAX_ROWS * latents.get(local).width();
      updaters[local] = new LatentUpdater(latents.get(local), method);
      draws[local] = new Draws(latents.get(local), method, size);
      modelGradients[local] = draws[local].newGradients(RowBlock.MAX_ROWS, size);
    }
  }

  LatentState[] start(RowBlock rows) {
    LatentState[] states = new LatentState[updaters.length];
    for (int local = 0; local < states.length; local++) {
      long key = Streams.LOCAL_START.key(method.seed(), 0, local);
      states[local] = updaters[local].start(rows.ids, key);
    }
    return states;
  }

  /**
   * Draws the locals and runs the model on them, once under each draw of the globals.
   *
   * @param clock keys the draws, with the seed and the rows' ids
   * @param rowElbo if given, each row's part of the ELBO is added to it
   */
  void differentiate(
      RowBlock rows,
      LatentState[] states,
      LogJoint[] joints,
      long clock,
      double @Nullable [] rowElbo) {
    for (int local = 0; local < updaters.length; local++) {
      int size = size(rows, local);
      long key = Streams.LOCAL_DRAW.key(method.seed(), clock, local);
      updaters[local].draw(states[local], rows.ids, key, draws[local], 0, size);

      if (rowElbo != null) {
        updaters[local].exactTerms(states[local], rowElbo, 0, size);
      }
    }
    Arrays.fill(rowValues, 0);
    for (int draw = 0; draw < joints.length; draw++) {
      long key = Streams.MODEL_NOISE.key(method.seed(), clock, draw);
      double[] values = rowElbo != null || method.estimator().hasCorrection() ? rowValues : null;
      joints[draw].add(rows, sites(rows, draw), values, key);
    }
    for (int row = 0; rowElbo != null && row < rows.size(); row++) {
      rowElbo[row] += rowValues[row] / joints.length;
    }
  }

  /** Returns a row's log joint in the latest gradient, less its latents' own priors. */
  double logJoint(int row) {
    return rowValues[row] / method.estimator().draws();
  }

  /** Returns new states, moved along the gradient just taken. Steps are numbered from 1. */
  LatentState[] step(RowBlock rows, LatentState[] states, int step, double slowdown) {
    float rate = (float) (slowdown * method.rule().rate(step));
    LatentState[] next = new LatentState[states.length];
    for (int local = 0; local < next.length; local++) {
      next[local] = updaters[local].forStep(states[local], step);
      int size = size(rows, local);
      discarded +=
          updaters[local].step(
              next[local], draws[local], modelGradients[local], step, rate, 1, 0, size);
    }
    return next;
  }

  /** How many gradients were not numbers, in all the steps so far. */
  long discarded() {
    return discarded;
  }

  /** Returns the gradient just taken, by parameter and element. */
  float[][] gradient(RowBlock rows, LatentState[] states, int local) {
    int size = size(rows, local);
    float[][] gradient = new float[states[local].parameters.length][size];
    updaters[local].gradient(states[local], draws[local], modelGradients[local], gradient, 0, size);
    return gradient;
  }

  private Site[] sites(RowBlock rows, int draw) {
    Site[] sites = new Site[updaters.length];
    for (int local = 0; local < sites.length; local++) {
      ModelGradients fromModel = modelGradients[local];
      Arrays.fill(fromModel.gradients()[draw], 0, size(rows, local), 0);
      Arrays.fill(fromModel.terms()[draw], 0);
      Arrays.fill(fromModel.linearGradients()[draw], 0, size(rows, local), 0);
      sites[local] =
          new Site(
              draws[local].values[draw],
              fromModel.gradients()[draw],
              draws[local].linears[draw],
              fromModel.linearGradients()[draw],
              fromModel.terms()[draw]);
    }
    return sites;
  }

  private int size(RowBlock rows, int local) {
    return rows.size() * latents.get(local).width();
  }
}
