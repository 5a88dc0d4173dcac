package sparksvi.internal.stage;

import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sparksvi.ml.SviEstimator;
import sparksvi.ml.SviModel;

/**
 * Opens the stages to the command line and the report. Java has no access between package-private
 * and public, and whatever a stage makes public is promised for good. So each stage's class hands
 * over a way in as it is initialized, which is before any stage exists.
 */
public final class StageAccess {
  private static volatile @Nullable Function<SviEstimator<?, ?>, StageView> estimators;
  private static volatile @Nullable Function<SviModel<?>, ModelView> models;

  private StageAccess() {}

  public static void installForEstimators(Function<SviEstimator<?, ?>, StageView> view) {
    estimators = view;
  }

  public static void installForModels(Function<SviModel<?>, ModelView> view) {
    models = view;
  }

  public static StageView view(SviEstimator<?, ?> estimator) {
    return Objects.requireNonNull(estimators).apply(estimator);
  }

  public static ModelView view(SviModel<?> model) {
    return Objects.requireNonNull(models).apply(model);
  }
}
