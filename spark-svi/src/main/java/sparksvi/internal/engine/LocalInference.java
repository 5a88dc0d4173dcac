package sparksvi.internal.engine;

import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.engine.rules.Plateau;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Narrowing;
import sparksvi.internal.model.Site;
import sparksvi.internal.posterior.LatentState;

/**
 * Infers the local latents of rows while the globals stay frozen. A row's result depends only on
 * the model, the row and its id. One instance serves one thread.
 *
 * <p>Drawing the globals can cost far more than a block's step, so steps cycle through a few draws
 * that are made once.
 */
public final class LocalInference {
  private static final int MAX_POOL = 16;
  private static final int MIN_POOL = 2;
  private static final long POOL_FLOATS = 32_000_000;

  /** The last steps are smaller by this much, to settle the noise of the others. */
  private static final double SETTLING = 0.3;

  private final Kernels kernels = Kernels.best();
  private final BlockModel model;
  private final FitMethod method;
  private final LatentState[] globals;
  private final LocalStepper stepper;
  private final Optional<BlockModel.LocalStart> localStart;
  private final BlockModel.IdleStart idleStart;
  private final LogJoint[][] pool;
  private final Narrowing narrowing;

  /** Infers the factors that are not idle, if any are. */
  private final @Nullable LocalInference ofLiveFactors;

  private @Nullable GlobalPosterior posterior;

  /** Prepares for globals that {@code fitted} fitted. They are only read. */
  public LocalInference(BlockModel model, FitMethod fitted, LatentState[] globals) {
    this.model = model;
    this.method = fitted.forInference(model);
    this.globals = globals;
    stepper = new LocalStepper(model, method, kernels);
    pool = new LogJoint[poolSize(model)][];
    narrowing = Narrowing.of(model);
    localStart =
        narrowing.isNeeded()
            ? Optional.empty()
            : model.localStart(globals, method.estimator().transformsNormals(), kernels);
    idleStart = model.idleStart(globals);
    ofLiveFactors =
        narrowing.isNeeded()
            ? new LocalInference(narrowing.live(), fitted, narrowing.narrowGlobals(globals))
            : null;
  }

  /** How many draws of the globals an instance holds. */
  static int poolSize(BlockModel model) {
    long size = model.globals().stream().mapToLong(LatentMatrix::size).sum();
    return (int) Math.max(MIN_POOL, Math.min(MAX_POOL, POOL_FLOATS / size));
  }

  /** Returns the block with its locals started afresh, and then stepped. */
  public Block infer(Block block, int steps) {
    if (ofLiveFactors != null) {
      return narrowing.widen(ofLiveFactors.infer(block, steps), idleStart);
    }
    RowBlock rows = block.rows;
    LatentState[] states =
        localStart.map(start -> start.start(rows)).orElseGet(() -> stepper.start(rows));
    for (int step = 1; step <= steps && states.length > 0; step++) {
      stepper.differentiate(rows, states, pooled(step), step, null);
      states = stepper.step(rows, states, step, slowdown(step, steps));
    }
    return block.with(states, steps);
  }

  /** Estimates each row's part of the ELBO. */
  public double[] elbo(Block block) {
    double[] elbo = new double[block.rows.size()];
    for (int draw = 0; draw < MAX_POOL; draw++) {
      stepper.differentiate(block.rows, block.locals, pooled(draw), -1 - draw, elbo);
    }
    for (int row = 0; row < elbo.length; row++) {
      elbo[row] /= MAX_POOL;
    }
    return elbo;
  }

  /**
   * Returns a block's log joint under one fresh draw of everything, leaving out each latent's own
   * prior. For a model of one layer that is the log likelihood.
   */
  public double sampledLogJoint(Block block, int draw) {
    long clock = -1L - MAX_POOL - draw;
    RowBlock rows = block.rows;
    stepper.differentiate(rows, block.locals, bind(draw(clock)), clock, new double[rows.size()]);
    return IntStream.range(0, rows.size()).mapToDouble(stepper::logJoint).sum();
  }

  /** From a model's own start there is little way to go, so the steps shrink from the first. */
  static double shrinking(BlockModel model, int step, int steps) {
    return Plateau.after(model.cutsAfterStart()).slowdown() * (steps - step + 1.0) / steps;
  }

  private double slowdown(int step, int steps) {
    if (localStart.isPresent()) {
      return shrinking(model, step, steps);
    }
    return 4 * step > 3 * steps ? SETTLING : 1;
  }

  private LogJoint[] pooled(int index) {
    int slot = index % pool.length;
    if (pool[slot] == null) {
      pool[slot] = bind(draw(-1L - slot).copy());
    }
    return pool[slot];
  }

  private GlobalDraws draw(long clock) {
    if (posterior == null) {
      posterior = new GlobalPosterior(model, method, globals, 1);
    }
    return posterior.draw(clock, Site.UNWANTED);
  }

  private LogJoint[] bind(GlobalDraws message) {
    return new GlobalSites(model, method, message, false, kernels).joints;
  }
}
