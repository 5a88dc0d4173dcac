package sparksvi.ml;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.data.Schema;
import sparksvi.internal.fit.BatchPlan;
import sparksvi.internal.fit.FitState;
import sparksvi.internal.fit.Trainer;
import sparksvi.internal.fit.TrainingSetup;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.fs.LazySpark;
import sparksvi.internal.kernel.KernelWarmUp;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.score.ScorerSetup;
import sparksvi.internal.settings.Settings;
import sparksvi.internal.spark.Footprint;
import sparksvi.internal.spark.LocalStates;
import sparksvi.internal.spark.Resources;
import sparksvi.internal.spark.SparkRows;
import sparksvi.internal.spark.TrainingRows;
import sparksvi.internal.store.Checkpoints;

/**
 * One call of {@code fit}: it turns an estimator's Params into a {@link TrainingSetup}, and runs
 * it.
 */
final class EstimatorFit<M extends SviModel<M>> {
  private final SviEstimator<?, M> stage;
  private final LazySpark spark;
  private final long started;
  private final ModelKind kind;
  private final Settings settings;
  private final @Nullable Fitted initial;
  private final @Nullable LocalStates initialLocals;

  EstimatorFit(SviEstimator<?, M> stage, LazySpark spark, long started) {
    this.stage = stage;
    this.spark = spark;
    this.started = started;
    kind = stage.kind;
    settings = StageParams.settings(stage);
    SviModel<?> earlier = stage.initialModel;
    initial = earlier == null ? null : earlier.fitted();
    initialLocals = earlier == null ? null : earlier.locals();
    kind.requireUsable(settings);
  }

  M run(JavaRDD<Vector> input, Schema declared) {
    if (spark.context().isLocal()) {
      KernelWarmUp.startInBackground();
    }
    try {
      return readAndTrain(input, declared);
    } catch (Exception failure) { // Scala throws SparkException without declaring it.
      if (String.valueOf(failure.getMessage()).contains("Class is not registered: sparksvi")) {
        throw new BadInputException(
            "spark.kryo.registrationRequired is set. Add %s to spark.kryo.registrator."
                .formatted(SviKryoRegistrator.class.getName()),
            failure);
      }
      throw failure;
    }
  }

  private M readAndTrain(JavaRDD<Vector> input, Schema declared) {
    if (stage.getResume() && stage.getCheckpointDir().isEmpty()) {
      throw new BadInputException("There is nothing to resume from. Set checkpointDir too.");
    }
    int size = initial == null ? declared.size() : initial.schema().size();
    if (size > 0) {
      // Where the size is known, a model that is too large is refused before the rows are read.
      footprint(withImage(declared), new DataShape(1, size, 0, 0, 0)).check(new BatchPlan(1, 1));
    }
    try (TrainingRows rows = new TrainingRows(input, rowCheck(input, declared), size)) {
      Schema columns = columns(withImage(declared), rows.shape().columns());
      FitState state = train(rows, columns);
      new TrainingSummary(state.progress()).warnings().forEach(Notes::warn);
      Fitted fitted = new Fitted(kind, settings, columns, state.globals(), state.progress());
      return SviModel.<M>blank(kind, stage.uid()).holding(fitted, (LocalStates) state.locals());
    }
  }

  /** Pictures keep the size that they had in the initial model. */
  private Schema withImage(Schema declared) {
    Schema earlier = initial == null ? declared : initial.schema();
    return earlier.imageWidth() > 0
        ? declared.withImage(earlier.imageHeight(), earlier.imageWidth())
        : declared;
  }

  private RowCheck rowCheck(JavaRDD<Vector> input, Schema declared) {
    RowCheck check = RowCheck.of(kind.domain(settings), settings, null);
    if (initial == null) {
      return check;
    }
    List<String> words = stage.vocabulary;
    Schema sized =
        declared.size() < 0 && !words.isEmpty() ? declared.withSize(words.size()) : declared;
    String place = FrameColumns.place(stage.getFeaturesCol());
    return ScorerSetup.align(
        check, sized.withNames(words), initial.schema(), place, spark.context(), () -> input);
  }

  /** An initial model keeps its columns, and takes the data's names only if it has none. */
  private Schema columns(Schema declared, int size) {
    boolean isUnnamed = declared.names().isEmpty() && stage.vocabulary.isEmpty();
    if (initial != null && (isUnnamed || !initial.schema().names().isEmpty())) {
      return initial.schema();
    }
    return declared.withSize(size).withNames(stage.vocabulary);
  }

  private Footprint footprint(Schema columns, DataShape data) {
    BlockModel model = kind.models.make(settings, columns, data, PriorValues.NONE);
    return Footprint.of(model, settings, data, spark.context());
  }

  private BatchPlan plan(Footprint footprint) {
    int cores = Resources.slots(spark.context());
    BatchPlan quickest =
        BatchPlan.choose(
            footprint.model(),
            footprint.recipe().dealing(),
            footprint.data(),
            cores,
            stage.getNumPartitions(),
            stage.getBatchFraction());
    BatchPlan plan = stage.getNumPartitions() == 0 ? footprint.split(quickest) : quickest;
    footprint.check(plan);
    footprint.warnOfSpills(plan);
    return plan;
  }

  private FitState train(TrainingRows input, Schema columns) {
    DataShape data = input.shape();
    Footprint footprint = footprint(columns, data);
    BatchPlan plan = plan(footprint);
    FitState from = initial == null ? null : initialState(initial, footprint.model());
    long usualMost = (long) footprint.recipe().stepping().maxEpochs() * plan.batches();
    long steps =
        Math.min(stage.getMaxIter(), stage.isSet(stage.maxIter()) ? Long.MAX_VALUE : usualMost);
    int lastStep =
        (int) Math.min(Integer.MAX_VALUE, steps + (from == null ? 0 : from.progress().steps()));
    FitListener listener = Objects.requireNonNullElse(stage.listener, point -> {});
    try (Checkpoints checkpoints =
        stage.getCheckpointDir().isEmpty()
            ? null
            : new Checkpoints(spark.hadoop().get(), settings, footprint.model(), data)) {
      Optional<FitState> resumed =
          checkpoints == null ? Optional.empty() : checkpoints.open(stage.isCopy, lastStep);
      TrainingSetup setup =
          new TrainingSetup(
              priors -> kind.models.make(settings, columns, data, priors),
              settings,
              plan,
              lastStep,
              point -> listener.onProgress(new TracePoint(point)),
              listener::onWarmStart,
              checkpoints == null ? state -> {} : checkpoints::write);
      Optional<FitState> whole = CustomFit.attempt(setup, input, resumed.orElse(from), started);
      if (whole.isPresent()) {
        return whole.get();
      }
      try (SparkRows rows = new SparkRows(input, plan, footprint);
          Trainer trainer = new Trainer(setup, rows, started)) {
        return trainer.fit(resumed.orElse(from), resumed.isEmpty());
      }
    }
  }

  private FitState initialState(Fitted earlier, BlockModel model) {
    List<String> has = sizes(earlier.model());
    if (!has.equals(sizes(model))) {
      throw new BadInputException(
          "The initial model has the weights %s, and this fit needs %s. Give both the same sizes."
              .formatted(has, sizes(model)));
    }
    return new FitState(earlier.globals(), earlier.progress(), initialLocals);
  }

  private static List<String> sizes(BlockModel model) {
    return model.globals().stream()
        .map(latent -> latent.name() + " " + latent.width() + " x " + latent.groups())
        .toList();
  }
}
