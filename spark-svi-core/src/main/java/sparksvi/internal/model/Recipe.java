package sparksvi.internal.model;

import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.Support;

/**
 * How a model is fitted to some data. Every fit has the same phases: it deals the rows out, finds
 * factors on a sample, spreads them to all the rows, steps, and measures the result. A recipe with
 * no {@link Start}, as the papers' is, leaves out the finding and the spreading.
 */
public record Recipe(FitMethod method, Dealing dealing, @Nullable Start start, Stepping stepping) {
  /**
   * Work is counted in multiply-adds of a dense product. Drawing and stepping a gamma takes this.
   */
  private static final double WORK_PER_GAMMA = 600;

  /** From about this much work in a pass, inferring rows afresh is sooner done than revisiting. */
  private static final double STREAMED_WORK = 2e10;

  /**
   * The settings for dealing the rows out to tasks and minibatches.
   *
   * @param streams whether the rows keep no latents between their visits
   * @param batchRows about how many rows a step should have, or 0 to go by their work
   * @param floatsPerWeight the most floats that a pass sends, or reports, for each weight
   */
  public record Dealing(
      double workPerRow, boolean streams, double batchRows, int floatsPerWeight) {}

  /**
   * The settings for the gradient steps.
   *
   * @param patience lengthens the stopping rule's windows; small steps need longer to show a gain
   * @param maxEpochs the most passes over the rows, unless the user sets a number of steps
   */
  public record Stepping(Pace pace, double patience, int maxEpochs, Steering steering) {}

  /** What a recipe adds to each gradient step. */
  public interface Steering {
    Steering NONE = new Steering() {};

    /** Returns the model to differentiate once this part of the steps, up to 1, is reached. */
    default BlockModel objective(BlockModel model, double progress) {
      return model;
    }

    /** Sees the globals before a step, and returns what moves them within their bounds after it. */
    default Runnable constraint(LatentState[] globals) {
      return () -> {};
    }
  }

  /**
   * Returns the recipe that has only the steps.
   *
   * @param work that of one row's gradient, apart from its latents' draws
   */
  public static Recipe of(BlockModel model, double work, StepHints hints, FitOptions options) {
    double perRow = work;
    for (LatentMatrix local : model.locals()) {
      perRow += local.width() * WORK_PER_GAMMA * (local.support() == Support.UNIT ? 2 : 1);
    }
    Stepping stepping =
        new Stepping(
            options.pace(hints.startsWarm()),
            options.patience(hints),
            Integer.MAX_VALUE,
            Steering.NONE);
    return new Recipe(
        options.resolve(hints),
        new Dealing(perRow, false, 0, options.estimator().draws()),
        null,
        stepping);
  }

  /**
   * Adds a start, which lets the rows be streamed. The papers' recipe takes none.
   *
   * @param sweptFloats the start's {@link Dealing#floatsPerWeight}
   * @param suitsStreaming whether such data gains by streaming, if there is enough of it. The
   *     cluster has no say, so it may change within a fit.
   */
  public Recipe startingWith(
      Start phases, int sweptFloats, boolean suitsStreaming, DataShape data, FitOptions options) {
    if (options.paper()) {
      return this;
    }
    boolean isLarge = data.rows() * dealing.workPerRow >= STREAMED_WORK;
    boolean streams =
        options.rowLatents().equals("auto")
            ? suitsStreaming && isLarge && options.pace(true) == Pace.BRISK
            : options.rowLatents().equals("inferred");
    Pace pace = stepping.pace;
    if (streams) {
      pace = phases.settles() ? Pace.STREAMED_SETTLED : Pace.STREAMED;
    } else if (pace == Pace.BRISK && phases.settles()) {
      pace = Pace.SETTLED;
    }
    return new Recipe(
        method,
        new Dealing(dealing.workPerRow, streams, 0, Math.max(sweptFloats, dealing.floatsPerWeight)),
        phases,
        new Stepping(pace, stepping.patience, stepping.maxEpochs, stepping.steering));
  }

  public Recipe steeredBy(Steering steering) {
    return new Recipe(
        method,
        dealing,
        start,
        new Stepping(stepping.pace, stepping.patience, stepping.maxEpochs, steering));
  }
}
