package sparksvi.internal.bayes;

import static sparksvi.internal.settings.Setting.Effect.FIT;
import static sparksvi.internal.settings.Setting.Effect.USE;

import sparksvi.BadInputException;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;
import sparksvi.internal.settings.Values;

/** The table of {@code BayesianEstimator} and its model. */
public final class BayesSettings {
  public static final Setting<String> MODEL_SPEC =
      new Setting<>("modelSpec", FIT, Values.TEXT, null, "the traced model, as JSON");
  public static final Setting<Boolean> PRIOR_ONLY =
      new Setting<>(
          "priorOnly",
          FIT,
          Values.SWITCH,
          false,
          "whether to ignore the outcomes, so that the summary and predictions are the prior's");
  public static final Setting<Integer> MAX_ITER =
      FitSettings.MAX_ITER
          .withDefault(1000)
          .withDoc("the passes over the rows after which no new step starts (>= 1)");
  public static final Setting<Integer> NUM_PARTITIONS =
      FitSettings.NUM_PARTITIONS.withDoc(
          "the tasks of a pass over the rows (>= 0); 0 chooses from the rows and the cores");

  public static final Setting<String> PREDICTION_COL =
      Setting.output("prediction", "the predicted mean of the first outcome")
          .withDefault("prediction");
  public static final Setting<String> PREDICTIVE_COL =
      Setting.output(
              "predictive", "the mean, deviation and intervals of each outcome and derived value")
          .withDefault("predictive");
  public static final Setting<String> DRAWS_COL =
      Setting.output("draws", "draws of each outcome and derived value");
  public static final Setting<String> HELD_OUT_COL =
      Setting.output(
          "heldOut", "the log predictive density of the row's outcomes, for HeldOutEvaluator");
  public static final Setting<String> LATENT_COL =
      Setting.output(
          "latent", "the mean and deviation of the row's own latents, given its outcomes");
  public static final Setting<Integer> NUM_DRAWS =
      new Setting<>(
          "numDraws",
          USE,
          Values.between(2, 4000),
          1000,
          "the most draws behind a prediction (2 to 4000)");
  public static final Setting<Double> COVERAGE =
      new Setting<>(
          "coverage",
          USE,
          Values.reals(value -> value > 0 && value < 1),
          0.9,
          "the probability that a prediction's interval has (between 0 and 1)");

  public static final Settings TABLE =
      Settings.NONE
          .plus(MODEL_SPEC, PRIOR_ONLY, MAX_ITER, NUM_PARTITIONS, FitSettings.SEED)
          .plus(FitSettings.CHECKPOINT_DIR, FitSettings.RESUME)
          .plus(
              PREDICTION_COL,
              PREDICTIVE_COL,
              DRAWS_COL,
              HELD_OUT_COL,
              LATENT_COL,
              NUM_DRAWS,
              COVERAGE);

  private BayesSettings() {}

  public static ModelGraph graph(Settings settings) {
    if (!settings.isSet(MODEL_SPEC)) {
      throw new BadInputException("The estimator has no model to fit. Call setModelSpec.");
    }
    return ModelGraph.fromJson(settings.get(MODEL_SPEC));
  }
}
