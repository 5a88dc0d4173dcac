package sparksvi.internal.mixed;

import static sparksvi.internal.settings.Setting.Effect.FIT;

import java.util.Arrays;
import sparksvi.internal.bayes.BayesSettings;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;
import sparksvi.internal.settings.Values;

/** The table of {@code MixedModel} and its model. */
public final class MixedSettings {
  public static final Setting<String> FORMULA =
      new Setting<>(
          "formula",
          FIT,
          Values.TEXT,
          null,
          "the model in lme4's notation, such as y ~ x + (1 + x | g)");
  public static final Setting<String> FAMILY =
      new Setting<>(
          "family",
          FIT,
          Values.oneOf(
              Arrays.stream(MixedFamily.values()).map(MixedFamily::label).toArray(String[]::new)),
          MixedFamily.GAUSSIAN.label(),
          "the response's distribution: gaussian, binomial, poisson or negative-binomial");
  public static final Setting<String> WEIGHT_COL =
      new Setting<>(
          "weightCol",
          FIT,
          Values.TEXT,
          "",
          "the column of row weights: precisions if gaussian, trials for a proportion, and otherwise repeats of the row; empty for none");
  public static final Setting<String> PRIORS =
      new Setting<>(
          "priors",
          FIT,
          Values.TEXT,
          "",
          "priors in place of the defaults, such as price = normal(-1, 0.5); sd(1|shop) = exponential(2)");

  public static final Settings TABLE =
      Settings.NONE
          .plus(FORMULA, FAMILY, WEIGHT_COL, PRIORS)
          .plus(BayesSettings.MAX_ITER, BayesSettings.NUM_PARTITIONS, FitSettings.SEED)
          .plus(FitSettings.CHECKPOINT_DIR, FitSettings.RESUME)
          .plus(
              Setting.output("prediction", "the response's predicted mean")
                  .withDefault("prediction"),
              Setting.output("predictive", "the response's mean, deviation and intervals")
                  .withDefault("predictive"),
              Setting.output("draws", "draws of the response"),
              Setting.output(
                  "heldOut", "the log predictive density of the response, for HeldOutEvaluator"),
              BayesSettings.NUM_DRAWS,
              BayesSettings.COVERAGE);

  private MixedSettings() {}

  /** Returns the engine's settings for a model, with no output column. */
  public static Settings ofEngine(Settings mixed, String modelJson) {
    Settings engine = BayesSettings.TABLE.with(BayesSettings.MODEL_SPEC.name(), modelJson);
    for (Setting<?> line : TABLE.table().values()) {
      if (engine.takes(line.name())) {
        engine = engine.with(line.name(), line.isColumn() ? "" : mixed.get(line));
      }
    }
    return engine;
  }
}
