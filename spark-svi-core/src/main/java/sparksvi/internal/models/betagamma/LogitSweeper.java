package sparksvi.internal.models.betagamma;

import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.UnitFamily;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/**
 * Moves the {@link Logits} of one block after another towards their optimum, by bounded Newton
 * steps with momentum. One instance serves one thread.
 */
final class LogitSweeper {
  /** From a flat start, under fixed weights. */
  private static final int SWEEPS_TO_INFER = 25;

  /** Times the bounded Newton step. Under momentum m, a quadratic bears up to 2 (1 + m). */
  private static final float RATE = 1.5f;

  /** Under fixed weights, where the logits have to come to rest soon. */
  private static final float INFERRING_MOMENTUM = 0.82f;

  private static final float LEARNING_MOMENTUM = 0.88f;
  private static final float MAX_MOVE = 1;

  /** The bound holds only nearby, so a row whose logits change much can still overshoot. */
  private static final Stiffness STIFFNESS = new Stiffness(1.5f, 0.95f);

  private final BetaGammaModel model;
  private final int width;
  private final Kernels kernels;
  private final ExpectedLikelihood likelihood;
  private final LogisticMoments moments;

  /** Of the latents' own logits. */
  private final float[] sigmoids;

  private final float[] slopes;
  private final float[] betaVariances;
  private final float[] nextMoves;

  LogitSweeper(BetaGammaModel model, WeightMoments weights, Kernels kernels) {
    this.model = model;
    this.kernels = kernels;
    width = model.sweptWidth();
    likelihood = new ExpectedLikelihood(model, weights, kernels);
    sigmoids = Tiles.allocate(RowBlock.MAX_ROWS * width);
    slopes = new float[sigmoids.length];
    betaVariances = new float[sigmoids.length];
    nextMoves = new float[sigmoids.length];
    moments = new LogisticMoments(sigmoids.length, kernels);
  }

  /** Returns the logits of rows that have none yet. */
  Logits infer(RowBlock rows) {
    Logits logits = Logits.start(new float[width], rows.size());
    for (int sweep = 0; sweep < SWEEPS_TO_INFER; sweep++) {
      differentiate(rows, logits, false);
      move(logits, rows.size(), INFERRING_MOMENTUM);
    }
    return logits;
  }

  /** Returns the model's locals for rows that have none yet. */
  LatentState[] start(RowBlock rows) {
    return toBetas(infer(rows), rows.size());
  }

  /** Moves the logits once, in place, and counts the rows towards {@link #weightSums}. */
  void learn(RowBlock rows, Logits logits) {
    differentiate(rows, logits, true);
    move(logits, rows.size(), LEARNING_MOMENTUM);
  }

  LogitSweepPass.WeightSums weightSums() {
    float[] gradient = new float[model.columns() * width];
    float[] curvature = new float[gradient.length];
    likelihood.addWeightSums(gradient, curvature);
    return new LogitSweepPass.WeightSums(gradient, curvature);
  }

  /**
   * Returns the model's locals: the betas whose log densities have the normals' expected slope and
   * curvature. A latent that the data say nothing of gets its prior.
   */
  LatentState[] toBetas(Logits logits, int rows) {
    expectSigmoids(logits, rows * width);
    float[] alphas = Tiles.allocate(rows * model.width());
    float[] betas = new float[alphas.length];
    for (int row = 0; row < rows; row++) {
      for (int k = 0; k < model.width(); k++) {
        int from = row * width + k;
        float total = 1 / (logits.variances()[from] * slopes[from]);
        alphas[row * model.width() + k] = total * sigmoids[from];
        betas[row * model.width() + k] = total * (1 - sigmoids[from]);
      }
    }
    return new LatentState[] {UnitFamily.state(alphas, betas)};
  }

  /**
   * A wide beta's logit has heavier tails than the normal that stands for it, and so more variance:
   * pi^2 / 3 against 2.85 for a uniform. Without that excess, a spare factor would seem to gain by
   * taking on a single column.
   */
  private void differentiate(RowBlock rows, Logits logits, boolean forWeights) {
    float[] variances = logits.variances();
    for (int i = 0; i < rows.size() * width; i++) {
      betaVariances[i] = variances[i] * (1 + 0.25f * variances[i] / (variances[i] + 3));
    }
    likelihood.differentiate(rows, logits.means(), betaVariances, forWeights);
  }

  private void move(Logits logits, int rows, float momentum) {
    addPrior(logits, rows * width);
    moveMeans(logits, rows, momentum);
    float[] variances = logits.variances();
    float[] curvature = likelihood.curvature;
    // Each precision goes half of the way to the curvature.
    for (int i = 0; i < rows * width; i++) {
      variances[i] /= 0.5f + 0.5f * variances[i] * curvature[i];
    }
  }

  /** The prior's terms are those of alpha ones and beta zeros in a cell of the latent's own. */
  private void addPrior(Logits logits, int n) {
    float alpha = (float) model.latentPrior().alpha();
    float total = alpha + (float) model.latentPrior().beta();
    float[] gradient = likelihood.gradient;
    float[] curvature = likelihood.curvature;
    float[] bound = likelihood.bound;
    expectSigmoids(logits, n);
    for (int i = 0; i < n; i++) {
      gradient[i] += alpha - total * sigmoids[i];
    }
    for (int i = 0; i < n; i++) {
      curvature[i] += total * slopes[i];
      bound[i] += total * slopes[i];
    }
  }

  private void moveMeans(Logits logits, int rows, float momentum) {
    float[] moves = logits.moves();
    float[] stiffnesses = logits.stiffnesses();
    float[] gradient = likelihood.gradient;
    float[] bound = likelihood.bound;
    for (int row = 0; row < rows; row++) {
      float rate = RATE / stiffnesses[row];
      for (int i = row * width; i < (row + 1) * width; i++) {
        nextMoves[i] = momentum * moves[i] + rate * gradient[i] / bound[i];
      }
    }
    kernels.clamp(nextMoves, -MAX_MOVE, MAX_MOVE, rows * width);
    for (int row = 0; row < rows; row++) {
      float agreement = 0;
      for (int i = row * width; i < row * width + model.width(); i++) {
        agreement += bound[i] * nextMoves[i] * moves[i];
        logits.means()[i] += nextMoves[i];
      }
      stiffnesses[row] = STIFFNESS.after(stiffnesses[row], agreement);
    }
    System.arraycopy(nextMoves, 0, moves, 0, rows * width);
  }

  private void expectSigmoids(Logits logits, int n) {
    System.arraycopy(logits.means(), 0, sigmoids, 0, n);
    System.arraycopy(logits.variances(), 0, slopes, 0, n);
    moments.expect(sigmoids, slopes, n);
  }
}
