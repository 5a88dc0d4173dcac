package sparksvi.ml;

import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import scala.Tuple2;
import sparksvi.Internal;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.spark.LocalStates;
import sparksvi.internal.spark.RowState;

/** A model's raw posterior and columns, for the command line's exports and reports. */
@Internal
public record Posteriors(SviModel<?> model) {
  /** Rows that are streamed through the driver go in partitions of about this many. */
  private static final int ROWS_PER_PARTITION = 20_000;

  /** Gives an estimator the settings that a model was fitted with, unless it has its own. */
  public static void inheritSettings(SviModel<?> model, SviEstimator<?, ?> estimator) {
    for (Param<?> setting : Methods.settingParams(estimator, estimator.design())) {
      Param<Object> saved = model.getParam(setting.name());
      if (model.isSet(saved) && !estimator.isSet(setting)) {
        estimator.set(setting.name(), model.getOrDefault(saved));
      }
    }
  }

  /** Whether a Param that an estimator has means anything for it. */
  public static boolean applies(Param<?> param, SviEstimator<?, ?> estimator) {
    return !estimator.design().refused().contains(param);
  }

  public boolean applies(Param<?> param) {
    return !model.design().refused().contains(param);
  }

  /** Whether the fit followed a schedule to its end, with no rule that could stop it sooner. */
  public boolean isScheduled() {
    return model.design().ownMethod().isPresent() && model.getTol() == 0;
  }

  /** Returns a copy of the model that holds the posterior alone. */
  public SviModel<?> withoutTrainingState() {
    SviModel<?> copy = model.copy(ParamMap.empty());
    copy.holding(new Fitted(model.fitted().state().withoutTrainingState(), columns()));
    copy.clear(copy.keepTrainingState());
    return copy;
  }

  public ColumnInfo columns() {
    return model.fitted().columns();
  }

  public List<LatentMatrix> globalLatents() {
    return model.blockModel().globals();
  }

  public List<LatentMatrix> localLatents() {
    return model.blockModel().locals();
  }

  /** Do not change them. */
  public LatentState[] globals() {
    return model.fitted().state().globals();
  }

  /** The training rows' latents in input order, from a model that kept its training state. */
  public Iterator<RowState> trainingRows() {
    LocalStates locals = model.fitted().state().locals();
    if (locals == null) {
      throw new IllegalStateException("The model did not keep its training state");
    }
    int partitions = (int) (1 + model.summary().numRows() / ROWS_PER_PARTITION);
    return locals
        .rows()
        .mapToPair(row -> new Tuple2<>(row.id, row))
        .sortByKey(true, partitions)
        .values()
        .toLocalIterator();
  }

  /** The latents that {@code transform} infers for these rows, in their order. */
  public JavaRDD<RowState> infer(JavaRDD<Vector> rows) {
    BlockMapper.BlockWork<Vector, RowState> work =
        scorer ->
            (vectors, data) -> {
              InferredRows inferred = scorer.infer(data);
              return RowState.of(inferred.block(), inferred.latents());
            };
    return rows.mapPartitions(
        new BlockMapper<>(model.scorerSource(rows.context()), row -> row, work));
  }
}
