package sparksvi.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.param.Params;

/** How a model is fitted. {@link SviEstimator} has the setters; a model keeps the values. */
public interface FitParams extends Params {
  default IntParam maxIter() {
    return new IntParam(
        uid(),
        "maxIter",
        "the most gradient steps to take (>= 1); a warm start takes up to four sweeps"
            + " for each",
        ParamValidators.gtEq(1));
  }

  default int getMaxIter() {
    return (Integer) getOrDefault(maxIter());
  }

  default DoubleParam tol() {
    return new DoubleParam(
        uid(),
        "tol",
        "the relative gain in the ELBO, from one window of steps to the next, that"
            + " counts as none (>= 0); 0, the paper recipe's default,"
            + " takes all maxIter steps",
        ParamSupport.NOT_NEGATIVE);
  }

  /** The papers neither cut their step size nor stop early, so their recipe's default is 0. */
  default double getTol() {
    return getRecipe().equals("paper") && !isSet(tol()) ? 0 : (Double) getOrDefault(tol());
  }

  default DoubleParam stepSize() {
    return new DoubleParam(
        uid(), "stepSize", "the step size eta (>= 0); 0 chooses it", ParamSupport.NOT_NEGATIVE);
  }

  default double getStepSize() {
    return (Double) getOrDefault(stepSize());
  }

  default DoubleParam batchFraction() {
    return new DoubleParam(
        uid(),
        "batchFraction",
        "the part of the rows that a step visits, in [0, 1], rounded to 1 / n; 0" + " chooses it",
        ParamValidators.inRange(0, 1));
  }

  default double getBatchFraction() {
    return (Double) getOrDefault(batchFraction());
  }

  default IntParam numPartitions() {
    return new IntParam(
        uid(),
        "numPartitions",
        "how many tasks a step has (>= 0); 0 chooses it",
        ParamValidators.gtEq(0));
  }

  default int getNumPartitions() {
    return (Integer) getOrDefault(numPartitions());
  }

  default Param<String> recipe() {
    return new Param<>(
        uid(),
        "recipe",
        "auto, or paper for the papers' start, parameters and step size with nothing" + " else",
        ParamValidators.inArray(new String[] {"auto", "paper"}));
  }

  default String getRecipe() {
    return getOrDefault(recipe());
  }

  default Param<String> optimizer() {
    return new Param<>(
        uid(),
        "optimizer",
        "adaptive for the papers' step size, or adam",
        ParamValidators.inArray(new String[] {"adaptive", "adam"}));
  }

  default String getOptimizer() {
    return getOrDefault(optimizer());
  }

  default Param<String> estimator() {
    return new Param<>(
        uid(),
        "estimator",
        "the gradient estimator: pathwise, rsvi, grep, bbvi or advi",
        ParamValidators.inArray(new String[] {"pathwise", "rsvi", "grep", "bbvi", "advi"}));
  }

  default String getEstimator() {
    return getOrDefault(estimator());
  }

  default IntParam numDraws() {
    return new IntParam(
        uid(),
        "numDraws",
        "draws averaged in each step, in [0, 1000]; 0 chooses it",
        ParamValidators.inRange(0, 1000));
  }

  default int getNumDraws() {
    return (Integer) getOrDefault(numDraws());
  }

  default IntParam shapeAugmentation() {
    return new IntParam(
        uid(),
        "shapeAugmentation",
        "RSVI's shape augmentation B, in [1, 100]",
        ParamValidators.inRange(1, 100));
  }

  default int getShapeAugmentation() {
    return (Integer) getOrDefault(shapeAugmentation());
  }

  default BooleanParam rsviCorrection() {
    return new BooleanParam(
        uid(),
        "rsviCorrection",
        "whether RSVI keeps its correction term, without which it is slightly biased");
  }

  default boolean getRsviCorrection() {
    return (Boolean) getOrDefault(rsviCorrection());
  }

  default BooleanParam antithetic() {
    return new BooleanParam(
        uid(),
        "antithetic",
        "whether ADVI's draws come in antithetic halves; numDraws must be even");
  }

  default boolean getAntithetic() {
    return (Boolean) getOrDefault(antithetic());
  }

  default Param<String> checkpointDir() {
    return new Param<>(
        uid(),
        "checkpointDir",
        "a folder for checkpoints, on any Hadoop file system; empty for none");
  }

  default String getCheckpointDir() {
    return getOrDefault(checkpointDir());
  }

  default IntParam checkpointInterval() {
    return new IntParam(
        uid(),
        "checkpointInterval",
        "steps from one checkpoint to the next (>= 1)",
        ParamValidators.gtEq(1));
  }

  default int getCheckpointInterval() {
    return (Integer) getOrDefault(checkpointInterval());
  }

  default BooleanParam resume() {
    return new BooleanParam(
        uid(),
        "resume",
        "whether to go on from the last checkpoint in checkpointDir, if it has one");
  }

  default boolean getResume() {
    return (Boolean) getOrDefault(resume());
  }

  default BooleanParam keepTrainingState() {
    return new BooleanParam(
        uid(),
        "keepTrainingState",
        "whether the model keeps the training rows' latents and the optimizer's memory,"
            + " so that it can be continued exactly");
  }

  default boolean getKeepTrainingState() {
    return (Boolean) getOrDefault(keepTrainingState());
  }
}
