package sparksvi.internal.fitted;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.data.Schema;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PosteriorFamily;
import sparksvi.internal.fit.FitProgress;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.InferredRows.ElementSummary;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Recipe;
import sparksvi.internal.model.StepSchedule;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;

/**
 * A fitted model, as a value that never changes. The stages, the commands, the report and Python
 * each wrap one.
 *
 * @param globals their posterior, with the optimizer's memory if the fit can be continued exactly.
 *     Nobody may write to them.
 */
@SuppressWarnings("ArrayRecordComponent")
public record Fitted(
    ModelKind kind, Settings settings, Schema schema, LatentState[] globals, FitProgress progress)
    implements Serializable {
  public BlockModel model() {
    return kind.models.make(settings, schema, progress.data(), progress.priors());
  }

  public Recipe recipe() {
    return model().recipe(progress.data(), FitOptions.of(settings));
  }

  public FitMethod method() {
    return recipe().method();
  }

  public int width() {
    return kind.width.applyAsInt(settings);
  }

  /** Whether the fit followed a schedule to its end, with no rule that could stop it sooner. */
  public boolean isScheduled() {
    return !method().rule().ramps().equals(StepSchedule.Ramps.NONE)
        && settings.get(FitSettings.TOL) == 0;
  }

  /** The posterior means of a global's elements, by group and then by factor. */
  public double[] means(int global) {
    return summarize(global, family -> family::mean);
  }

  public double[] stdDevs(int global) {
    return Arrays.stream(summarize(global, family -> family::variance)).map(Math::sqrt).toArray();
  }

  /** What the fit held its rows to. */
  public RowCheck rowCheck() {
    return RowCheck.of(kind.domain(settings), settings, progress.data());
  }

  /** All that a {@link Scorer} needs but the globals, which is little enough to go with a task. */
  public Scorer.ScorerSpec scorerSpec() {
    return new Scorer.ScorerSpec(
        kind, settings, model(), method(), schema.size(), progress.correlated());
  }

  /** Returns a scorer of its own for one thread. */
  public Scorer scorer() {
    return scorerSpec().scorer(globals);
  }

  /** Takes over another choice of the settings that do not define the fit. */
  public Fitted using(Settings other) {
    Map<String, Object> chosen = new TreeMap<>(other.chosen());
    for (Setting<?> setting : settings.table().values()) {
      if (setting.effect() == Setting.Effect.FIT) {
        chosen.compute(setting.name(), (name, value) -> settings.chosen().get(name));
      }
    }
    return new Fitted(
        kind, settings.withValues(settings.defaults(), chosen), schema, globals, progress);
  }

  public Fitted withVocabulary(List<String> words) {
    return new Fitted(kind, settings, schema.withNames(words), globals, progress);
  }

  /** Returns the posterior alone, from which a fit cannot be continued exactly. */
  public Fitted withoutMemory() {
    return new Fitted(kind, settings, schema, LatentState.withoutMemory(globals), progress);
  }

  private double[] summarize(int global, Function<PosteriorFamily, ElementSummary> summary) {
    LatentMatrix latent = model().globals().get(global);
    ElementSummary ofElement = summary.apply(method().family(latent));
    return IntStream.range(0, latent.size())
        .mapToDouble(i -> ofElement.of(globals[global], i))
        .toArray();
  }
}
