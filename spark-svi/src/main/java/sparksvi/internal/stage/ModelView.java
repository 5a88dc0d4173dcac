package sparksvi.internal.stage;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksvi.internal.data.ColumnInfo;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.score.ScorerSetup;
import sparksvi.internal.spark.RowCheck;
import sparksvi.internal.spark.RowState;
import sparksvi.ml.SviEstimator;
import sparksvi.ml.SviModel;

/** A model's raw posterior and columns, for the command line's exports and reports. */
public interface ModelView extends StageView {
  ColumnInfo columns();

  DataShape trainingData();

  List<LatentMatrix> globalLatents();

  List<LatentMatrix> localLatents();

  /** The name of each latent's posterior family, such as "gamma", by the latent's name. */
  Map<String, String> families();

  /** The priors in force, if it is a factor model. */
  PriorValues priors();

  /** What went wrong in the fit, in sentences. */
  List<String> warnings();

  /** What the fit held its rows to. */
  RowCheck rowCheck();

  /** What checks a frame's {@code featuresCol}, and lines it up with the model's columns. */
  ScorerSetup scorerSetup(Dataset<?> dataset);

  /** Do not change them. */
  LatentState[] globals();

  /** The training rows' latents in no order, from a model that kept its training state. */
  JavaRDD<RowState> trainingRows();

  /** As the model's own {@code transform}, with one more column. */
  Dataset<Row> transform(Dataset<?> rows, OutputColumn further);

  /** Draws new rows of one vector each, if the model can. */
  Optional<Dataset<Row>> sample(long numRows, long seed);

  /** Returns the model's own scores of some rows, by name, if it is no factor model and has any. */
  Optional<Function<Dataset<?>, Map<String, Number>>> ownScoring();

  /** Whether the fit followed a schedule to its end, with no rule that could stop it sooner. */
  boolean isScheduled();

  /** Returns a copy of the model that holds the posterior alone. */
  SviModel<?> withoutTrainingState();

  /**
   * Gives an estimator of its kind the settings that the model was fitted with, unless it has its
   * own.
   */
  void passSettingsTo(SviEstimator<?, ?> estimator);
}
