package sparksvi.internal.models.betagamma;

import java.util.Arrays;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.UnitFamily;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.models.betagamma.ExpectedLikelihood.WeightSums;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/**
 * The executors' half of the sweeps. It moves the {@link Logits} of one block after another towards
 * their optimum, by bounded Newton steps with momentum. One instance serves one thread.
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
  private final Kernels kernels = Kernels.best();
  private final ExpectedLikelihood likelihood;
  private final LogisticMoments moments;

  /** Of the latents' own logits. */
  private final float[] sigmoids;

  private final float[] slopes;
  private final float[] betaVariances;
  private final float[] nextMoves;

  LogitSweeper(BetaGammaModel model, WeightMoments weights) {
    this.model = model;
    width = model.sweptWidth();
    likelihood = new ExpectedLikelihood(model, weights, kernels);
    sigmoids = Tiles.allocate(RowBlock.MAX_ROWS * width);
    slopes = new float[sigmoids.length];
    betaVariances = new float[sigmoids.length];
    nextMoves = new float[sigmoids.length];
    moments = new LogisticMoments(sigmoids.length, kernels);
  }

  /**
   * Returns the pass that moves the logits of the first minibatches once, and reports what the
   * weights need in order to move.
   *
   * @param centres where the first sweep starts each row's logits; empty in the later ones
   */
  static Pass<WeightMoments, WeightSums> pass(
      BetaGammaModel model, int number, int batches, float[] centres) {
    return new Pass.NamedPass<>(
        "warm-start sweep " + number,
        weights -> {
          LogitSweeper sweeper = new LogitSweeper(model, weights);
          return Pass.BlockVisitor.over(
              batches,
              block -> sweeper.learn(block, centres),
              rows -> new Sums<>(sweeper.likelihood.weightSums(), rows, 0));
        });
  }

  /** Returns the pass that gives every block beta latents, in place of any logits that it has. */
  static Pass<WeightMoments, NoPayload> handOver(BetaGammaModel model) {
    return new Pass.ChangePass<>(
        "starting local latents",
        weights -> {
          LogitSweeper sweeper = new LogitSweeper(model, weights);
          return block -> block.with(sweeper.toBetas(sweeper.logits(block), block.rows.size()), 0);
        });
  }

  /** Returns the model's locals for rows that have none yet. */
  LatentState[] start(RowBlock rows) {
    return toBetas(infer(rows), rows.size());
  }

  private Block learn(Block block, float[] centres) {
    Logits logits =
        centres.length > 0 && !block.isStarted()
            ? Logits.start(centres, block.rows.size())
            : logits(block);
    differentiate(block.rows, logits, true);
    move(logits, block.rows.size(), LEARNING_MOMENTUM);
    return block.with(logits.toState(), 0);
  }

  /** A block that joins late or lost its state catches up, or it would mislead the weights. */
  private Logits logits(Block block) {
    return block.isStarted() ? Logits.from(block.locals) : infer(block.rows);
  }

  /** Returns the logits of rows that have none yet. */
  private Logits infer(RowBlock rows) {
    Logits logits = Logits.start(new float[width], rows.size());
    for (int sweep = 0; sweep < SWEEPS_TO_INFER; sweep++) {
      differentiate(rows, logits, false);
      move(logits, rows.size(), INFERRING_MOMENTUM);
    }
    return logits;
  }

  /**
   * Returns the model's locals: the betas whose log densities have the normals' expected slope and
   * curvature. A latent that the data say nothing of gets its prior.
   */
  private LatentState[] toBetas(Logits logits, int rows) {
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

  /**
   * The posterior of a block's latents during sweeps: a normal for each logit, by row and
   * {@linkplain BetaGammaModel#sweptWidth swept factor}.
   *
   * @param moves each mean's last change
   * @param stiffnesses each row's {@link Stiffness}
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Logits(float[] means, float[] variances, float[] moves, float[] stiffnesses) {
    /** Wide logits would blur every cell, and hide the factors from the first sweeps. */
    private static final float START_VARIANCE = 0.1f;

    /** Starts every row at the same means. */
    static Logits start(float[] centres, int rows) {
      float[] means = Tiles.allocate(rows * centres.length);
      for (int row = 0; row < rows; row++) {
        System.arraycopy(centres, 0, means, row * centres.length, centres.length);
      }
      float[] variances = new float[means.length];
      Arrays.fill(variances, START_VARIANCE);
      float[] stiffnesses = new float[rows];
      Arrays.fill(stiffnesses, 1);
      return new Logits(means, variances, new float[means.length], stiffnesses);
    }

    /** Returns a copy of what {@link #toState} made. */
    static Logits from(LatentState[] locals) {
      LatentState copy = locals[0].copy();
      return new Logits(copy.parameters[0], copy.parameters[1], copy.memory[0], copy.memory[1]);
    }

    LatentState[] toState() {
      return new LatentState[] {
        new LatentState(new float[][] {means, variances}, moves, stiffnesses)
      };
    }
  }
}
