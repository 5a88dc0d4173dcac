package sparksvi.internal.models.betagamma;

import static sparksvi.internal.settings.Setting.Effect.FIT;
import static sparksvi.internal.settings.Values.POSITIVE;
import static sparksvi.internal.settings.Values.SWITCH;
import static sparksvi.internal.settings.Values.atLeast;

import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Schema;
import sparksvi.internal.family.Prior;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.settings.FactorSettings;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;

/** The beta-gamma factorization's settings, and the model that they describe. */
public final class BetaGammaSettings {
  public static final Setting<Integer> K =
      new Setting<>("k", FIT, atLeast(1), 100, "the number of factors (>= 1)");
  public static final Setting<Double> LATENT_ALPHA =
      new Setting<>(
          "latentAlpha", FIT, POSITIVE, 1.0, "the first shape of every latent's beta prior (> 0)");
  public static final Setting<Double> LATENT_BETA =
      new Setting<>(
          "latentBeta", FIT, POSITIVE, 1.0, "the second shape of every latent's beta prior (> 0)");
  public static final Setting<Boolean> FIT_INTERCEPT =
      new Setting<>(
          "fitIntercept",
          FIT,
          SWITCH,
          false,
          "whether each column has a bias of its own, which suits data with few ones");

  public static final Settings TABLE =
      FactorSettings.TABLE
          .plus(K, LATENT_ALPHA, LATENT_BETA, FIT_INTERCEPT)
          .plus(FitSettings.INFERENCE_STEPS.withDefault(5).derivedBy(BetaGammaSettings::steps));

  private BetaGammaSettings() {}

  public static BetaGammaModel model(
      Settings settings, Schema columns, DataShape data, PriorValues learned) {
    return new BetaGammaModel(
        data.columns(),
        settings.get(K),
        Prior.gamma(
            settings.get(FactorSettings.WEIGHT_SHAPE), settings.get(FactorSettings.WEIGHT_RATE)),
        Prior.beta(settings.get(LATENT_ALPHA), settings.get(LATENT_BETA)),
        settings.get(FIT_INTERCEPT));
  }

  /** Sweeps infer a row first, and leave the steps little to do. ADVI's rows have none. */
  private static int steps(Settings settings) {
    boolean isAdvi = settings.get(FitSettings.ESTIMATOR).equals("advi");
    return isAdvi && !settings.isSet(FitSettings.INFERENCE_STEPS)
        ? FitSettings.STEPS_FROM_COLD
        : settings.given(FitSettings.INFERENCE_STEPS);
  }
}
