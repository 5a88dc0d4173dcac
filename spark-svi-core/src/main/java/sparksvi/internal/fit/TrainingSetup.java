package sparksvi.internal.fit;

import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.StartSetup;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;

/**
 * What to fit, how, and for how long.
 *
 * @param models makes the model under the priors that a start has chosen
 * @param lastStep the number of the last gradient step allowed
 * @param onPoint hears of each new point of the trace
 * @param onWarmStart hears that a start has run another pass, so long after the fit began
 * @param onCheckpoint takes a state every so many steps, if the settings ask for that
 */
public record TrainingSetup(
    Function<PriorValues, BlockModel> models,
    Settings settings,
    BatchPlan plan,
    int lastStep,
    Consumer<FitProgress.ElboPoint> onPoint,
    DoubleConsumer onWarmStart,
    Consumer<FitState> onCheckpoint) {
  /** A sweep costs about what a step does, so a short fit gets a short start. */
  private static final int MAX_SWEEPS_PER_STEP = 4;

  /** As {@link FitProgress#settings}. */
  public static String identify(Settings settings) {
    return settings.describe(setting -> setting.effect() != Setting.Effect.USE);
  }

  StartSetup start(DataShape data, FitMethod method) {
    int sweeps = (int) Math.min(Integer.MAX_VALUE, (long) MAX_SWEEPS_PER_STEP * lastStep);
    return new StartSetup(
        data, plan.batches(), plan.streams(), sweeps, GlobalPosterior.warmStartSeed(method));
  }

  /** The steps that infer local state that was lost or not kept. */
  int inferenceSteps() {
    return settings.get(FitSettings.INFERENCE_STEPS);
  }
}
