package sparksvi.internal.settings;

import static sparksvi.internal.settings.Setting.Effect.FIT;
import static sparksvi.internal.settings.Setting.Effect.FIT_AND_USE;
import static sparksvi.internal.settings.Setting.Effect.USE;
import static sparksvi.internal.settings.Values.FRACTION;
import static sparksvi.internal.settings.Values.NOT_NEGATIVE;
import static sparksvi.internal.settings.Values.SWITCH;
import static sparksvi.internal.settings.Values.TEXT;
import static sparksvi.internal.settings.Values.atLeast;
import static sparksvi.internal.settings.Values.between;
import static sparksvi.internal.settings.Values.oneOf;

/** The settings that every model has: its columns, how it infers a row, and how it is fitted. */
public final class FitSettings {
  /** The steps that infer a row when no sweeps come first. */
  public static final int STEPS_FROM_COLD = 200;

  public static final Setting<String> FEATURES_COL =
      new Setting<>("featuresCol", USE, TEXT, "features", "the Vector column of data");
  public static final Setting<String> LATENT_COL =
      Setting.output("latent", "the posterior means of a row's bottom layer of latents")
          .withDefault("latent");
  public static final Setting<String> LATENT_STD_DEV_COL =
      Setting.output("latentStdDev", "the posterior standard deviations of those latents");
  public static final Setting<String> UPPER_LATENTS_COL =
      Setting.output("upperLatents", "an array with the posterior means of each further layer");
  public static final Setting<String> ELBO_COL =
      Setting.output("elbo", "the row's part of the ELBO, which is low for an anomaly");
  public static final Setting<String> HANDLE_INVALID =
      new Setting<>(
          "handleInvalid",
          USE,
          oneOf("error", "skip"),
          "error",
          "what to do with a null row, or one with a wrong size or value: error or skip");
  public static final Setting<Boolean> ALLOW_MISSING =
      new Setting<>(
          "allowMissing",
          USE,
          SWITCH,
          false,
          "whether NaN is a missing entry, left out of the likelihood, rather than invalid");
  public static final Setting<Integer> INFERENCE_STEPS =
      new Setting<>(
          "inferenceSteps",
          USE,
          atLeast(0),
          STEPS_FROM_COLD,
          "gradient steps that infer the latents of a row under fitted weights (>= 0)");
  public static final Setting<Long> SEED =
      new Setting<>("seed", FIT_AND_USE, Values.of(Long.class, seed -> true), 0L, "random seed");

  public static final Setting<Integer> MAX_ITER =
      new Setting<>(
          "maxIter",
          USE,
          atLeast(1),
          5000,
          "the most gradient steps to take (>= 1); a warm start takes up to four sweeps for each");
  public static final Setting<Double> TOL =
      new Setting<>(
          "tol",
          USE,
          NOT_NEGATIVE,
          2e-3,
          "the relative gain in the ELBO, from one window of steps to the next, that counts as none (>= 0); 0, the paper recipe's default, takes all maxIter steps",
          FitSettings::tolerance);
  public static final Setting<Double> STEP_SIZE =
      new Setting<>("stepSize", FIT, NOT_NEGATIVE, 0.0, "the step size eta (>= 0); 0 chooses it");
  public static final Setting<Double> BATCH_FRACTION =
      new Setting<>(
          "batchFraction",
          FIT,
          FRACTION,
          0.0,
          "the part of the rows that a step visits, in [0, 1], rounded to 1 / n; 0 chooses it");
  public static final Setting<Integer> NUM_PARTITIONS =
      new Setting<>(
          "numPartitions", USE, atLeast(0), 0, "how many tasks a step has (>= 0); 0 chooses it");
  public static final Setting<String> RECIPE =
      new Setting<>(
          "recipe",
          FIT,
          oneOf("auto", "paper"),
          "auto",
          "auto, or paper for the papers' start, parameters and step size with nothing else");
  public static final Setting<String> OPTIMIZER =
      new Setting<>(
          "optimizer",
          FIT,
          oneOf("adaptive", "adam"),
          "adaptive",
          "adaptive for the papers' step size, or adam");
  public static final Setting<String> ESTIMATOR =
      new Setting<>(
          "estimator",
          FIT,
          oneOf("pathwise", "rsvi", "grep", "bbvi", "advi"),
          "pathwise",
          "the gradient estimator: pathwise, rsvi, grep, bbvi or advi");
  public static final Setting<Integer> NUM_DRAWS =
      new Setting<>(
          "numDraws",
          FIT,
          between(0, 1000),
          0,
          "draws averaged in each step, in [0, 1000]; 0 chooses it");
  public static final Setting<Integer> SHAPE_AUGMENTATION =
      new Setting<>(
          "shapeAugmentation", FIT, between(1, 100), 4, "RSVI's shape augmentation B, in [1, 100]");
  public static final Setting<Boolean> RSVI_CORRECTION =
      new Setting<>(
          "rsviCorrection",
          FIT,
          SWITCH,
          true,
          "whether RSVI keeps its correction term, without which it is slightly biased");
  public static final Setting<Boolean> ANTITHETIC =
      new Setting<>(
          "antithetic",
          FIT,
          SWITCH,
          false,
          "whether ADVI's draws come in antithetic halves; numDraws must be even");
  public static final Setting<String> CHECKPOINT_DIR =
      new Setting<>(
          "checkpointDir",
          USE,
          TEXT,
          "",
          "a folder for checkpoints, on any Hadoop file system; empty for none");
  public static final Setting<Integer> CHECKPOINT_INTERVAL =
      new Setting<>(
          "checkpointInterval",
          USE,
          atLeast(1),
          200,
          "steps from one checkpoint to the next (>= 1)");
  public static final Setting<Boolean> RESUME =
      new Setting<>(
          "resume",
          USE,
          SWITCH,
          false,
          "whether to go on from the last checkpoint in checkpointDir, if it has one");
  public static final Setting<Boolean> KEEP_TRAINING_STATE =
      new Setting<>(
          "keepTrainingState",
          USE,
          SWITCH,
          false,
          "whether the model keeps the training rows' latents and the optimizer's memory, so that it can be continued exactly");

  public static final Settings TABLE =
      Settings.NONE
          .plus(FEATURES_COL, LATENT_COL, LATENT_STD_DEV_COL, UPPER_LATENTS_COL, ELBO_COL)
          .plus(HANDLE_INVALID, ALLOW_MISSING, INFERENCE_STEPS, SEED)
          .plus(MAX_ITER, TOL, STEP_SIZE, BATCH_FRACTION, NUM_PARTITIONS, RECIPE, OPTIMIZER)
          .plus(ESTIMATOR, NUM_DRAWS, SHAPE_AUGMENTATION, RSVI_CORRECTION, ANTITHETIC)
          .plus(CHECKPOINT_DIR, CHECKPOINT_INTERVAL, RESUME, KEEP_TRAINING_STATE);

  /** Only the table of a model of intensities has this. */
  public static final Setting<Double> MAX_VALUE =
      new Setting<>(
          "maxValue",
          FIT_AND_USE,
          NOT_NEGATIVE,
          0.0,
          "the value of a white pixel (>= 0); 0 chooses 1, or 255 if the training data's non-zero entries average more than 1");

  private FitSettings() {}

  public static boolean isPaper(Settings settings) {
    return settings.get(RECIPE).equals("paper");
  }

  /** The papers neither cut their step size nor stop early. */
  private static double tolerance(Settings settings) {
    return isPaper(settings) && !settings.isSet(TOL) ? 0 : settings.given(TOL);
  }
}
