package sparksvi.ml;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.MethodOptions;
import sparksvi.internal.estimator.BatchEstimator;
import sparksvi.internal.spark.RowCheck;
import sparksvi.internal.spec.ModelSpec;

/** Reads the Params that every stage has, for the loop and for inference. */
final class FitSettings {
  private FitSettings() {}

  static BatchEstimator estimator(FitParams stage) {
    return BatchEstimator.chosen(
        stage.getEstimator(),
        stage.getNumDraws(),
        stage.getShapeAugmentation(),
        stage.getRsviCorrection(),
        stage.getAntithetic(),
        isPaper(stage));
  }

  static <P extends FitParams & ColumnParams<?>> MethodOptions options(P stage) {
    return new MethodOptions(
        estimator(stage),
        stage.getStepSize(),
        isPaper(stage),
        stage.getOptimizer().equals("adam"),
        stage.getSeed());
  }

  static RowCheck rowCheck(ColumnParams<?> stage, ModelSpec spec, @Nullable DataShape fitted) {
    return new RowCheck(
        spec.domain(),
        stage.getAllowMissing(),
        stage.getHandleInvalid().equals("skip"),
        spec.maxValue(fitted));
  }

  /** The Params that change the path of a fit, however long it runs. */
  static <P extends FitParams & ColumnParams<?>> List<Param<?>> defining(
      P stage, ParamBinding binding) {
    List<Param<?>> params = new ArrayList<>(binding.structure());
    params.addAll(
        List.of(
            stage.seed(),
            stage.stepSize(),
            stage.batchFraction(),
            stage.recipe(),
            stage.optimizer(),
            stage.estimator(),
            stage.numDraws(),
            stage.shapeAugmentation(),
            stage.rsviCorrection(),
            stage.antithetic()));
    return params;
  }

  /** One line for each of them. A checkpoint is resumed only if it was saved with the same text. */
  static <P extends FitParams & ColumnParams<?>> String describe(P stage, ParamBinding binding) {
    return describe(stage, defining(stage, binding).stream());
  }

  /** The same for every Param but those of the checkpoints themselves. */
  static String describeAll(FitParams stage) {
    Set<Param<?>> left = Set.of(stage.checkpointDir(), stage.checkpointInterval(), stage.resume());
    return describe(
        stage, Arrays.<Param<?>>stream(stage.params()).filter(param -> !left.contains(param)));
  }

  private static boolean isPaper(FitParams stage) {
    return stage.getRecipe().equals("paper");
  }

  private static String describe(Params stage, Stream<Param<?>> params) {
    return params
        .filter(stage::isDefined)
        .map(param -> param.name() + "=" + json(stage, param))
        .collect(Collectors.joining("\n"));
  }

  private static <T> String json(Params stage, Param<T> param) {
    return param.jsonEncode(stage.getOrDefault(param));
  }
}
