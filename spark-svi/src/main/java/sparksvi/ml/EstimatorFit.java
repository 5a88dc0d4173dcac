package sparksvi.ml;

import java.util.List;
import java.util.Optional;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;
import sparksvi.internal.data.ColumnInfo;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.FitProgress;
import sparksvi.internal.engine.MethodOptions;
import sparksvi.internal.engine.rules.Pace;
import sparksvi.internal.kernel.KernelWarmUp;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.score.Alignment;
import sparksvi.internal.score.Schemas;
import sparksvi.internal.spark.BatchPlan;
import sparksvi.internal.spark.FitState;
import sparksvi.internal.spark.Footprint;
import sparksvi.internal.spark.Resources;
import sparksvi.internal.spark.RowCheck;
import sparksvi.internal.spark.TrainingRows;
import sparksvi.internal.spec.ModelSpec;
import sparksvi.internal.store.Checkpoints;
import sparksvi.internal.store.ModelContents;
import sparksvi.internal.train.Trainer;
import sparksvi.internal.train.TrainingSetup;

/**
 * One call of {@code fit}: it turns an estimator's Params into a {@link TrainingSetup}, and runs
 * it.
 */
final class EstimatorFit {
  private final SviEstimator<?, ?> stage;
  private final SparkSession spark;
  private final long started;
  private final ModelSpec spec;
  private final FitMethod method;
  private final String settings;
  private final @Nullable SviModel<?> initial;

  EstimatorFit(SviEstimator<?, ?> stage, SparkSession spark, long started) {
    this.stage = stage;
    this.spark = spark;
    this.started = started;
    spec = stage.binding().spec();
    method = spec.method(FitSettings.options(stage));
    settings = FitSettings.describe(stage, stage.binding());
    initial = stage.initialModel();
  }

  ModelContents run(JavaRDD<Vector> input, ColumnInfo declared) {
    if (spark.sparkContext().isLocal()) {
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

  private ModelContents readAndTrain(JavaRDD<Vector> input, ColumnInfo declared) {
    if (stage.getResume() && stage.getCheckpointDir().isEmpty()) {
      throw new BadInputException("There is nothing to resume from. Set checkpointDir too.");
    }
    int size = initial == null ? declared.size() : initial.numFeatures();
    if (size > 0) {
      // Where the size is known, a model that is too large is refused before the rows are read.
      DataShape oneRow = new DataShape(1, size, 0, 0, 0);
      BlockModel model = spec.forColumns(withImage(declared)).model(oneRow);
      new Footprint(model, method, oneRow, Resources.of(spark.sparkContext()))
          .check(new BatchPlan(1, 1));
    }
    try (TrainingRows rows = new TrainingRows(input, rowCheck(input, declared), size)) {
      ColumnInfo columns = columns(withImage(declared), rows.shape().columns());
      FitState state = train(rows, spec.forColumns(columns));
      new TrainingSummary(state.progress()).warnings().forEach(Notes::warn);
      return new ModelContents(state, columns);
    }
  }

  /** Pictures keep the size that they had in the initial model. */
  private ColumnInfo withImage(ColumnInfo declared) {
    ColumnInfo earlier = initial == null ? declared : initial.contents().columns();
    return earlier.imageWidth() > 0
        ? declared.withImage(earlier.imageHeight(), earlier.imageWidth())
        : declared;
  }

  private RowCheck rowCheck(JavaRDD<Vector> input, ColumnInfo declared) {
    RowCheck check = FitSettings.rowCheck(stage, spec, null);
    if (initial == null) {
      return check;
    }
    List<String> words = stage.vocabulary();
    ColumnInfo sized =
        declared.size() < 0 && !words.isEmpty() ? declared.withSize(words.size()) : declared;
    return new Alignment(check, initial.contents().columns())
        .of(
            sized.withNames(words),
            Schemas.place(stage.getFeaturesCol()),
            JavaSparkContext.fromSparkContext(spark.sparkContext()),
            () -> input);
  }

  /** An initial model keeps its columns, and takes the data's names only if it has none. */
  private ColumnInfo columns(ColumnInfo declared, int size) {
    boolean isUnnamed = declared.names().isEmpty() && stage.vocabulary().isEmpty();
    if (initial != null && (isUnnamed || initial.vocabulary().length > 0)) {
      return initial.contents().columns();
    }
    return declared.withSize(size).withNames(stage.vocabulary());
  }

  private FitState train(TrainingRows rows, ModelSpec settled) {
    SparkContext context = spark.sparkContext();
    DataShape data = rows.shape();
    BlockModel model = settled.model(data);
    spec.advice(data).ifPresent(Notes::note);
    MethodOptions options = FitSettings.options(stage);
    int cores = Resources.slots(context);
    BatchPlan plan =
        spec.streams(data, options)
            ? BatchPlan.choose(
                model, data, cores, stage.getNumPartitions(), stage.getBatchFraction(), true)
            : settled.plan(data, cores, stage.getNumPartitions(), stage.getBatchFraction());
    Footprint footprint = new Footprint(model, method, data, Resources.of(context));
    plan = stage.getNumPartitions() == 0 ? footprint.split(plan) : plan;
    footprint.check(plan);
    footprint.warnOfSpills(plan);

    FitState from = initial == null ? null : initialState(initial, model);
    long steps =
        stage.isSet(stage.maxIter())
            ? stage.getMaxIter()
            : Math.min(stage.getMaxIter(), spec.maxDefaultSteps(plan));
    long lastStep = steps + (from == null ? 0L : from.progress().steps());
    TrainingSetup.Budget budget =
        new TrainingSetup.Budget(
            (int) Math.min(Integer.MAX_VALUE, lastStep),
            stage.getTol(),
            plan.streams() ? Pace.STREAMED : options.pace(spec.stepHints().startsWarm()),
            spec.patience(options),
            stage.getInferenceSteps());
    try (Checkpoints checkpoints = checkpoints(model, data, budget.lastStep())) {
      Optional<FitState> resumed =
          checkpoints == null ? Optional.empty() : resume(checkpoints, data);
      TrainingSetup setup =
          new TrainingSetup(
              model,
              method,
              plan,
              budget,
              settings,
              stage.getKeepTrainingState(),
              checkpoints,
              observer());
      try (Trainer trainer = new Trainer(setup, rows, resumed.orElse(from), started)) {
        return trainer.fit(resumed.isEmpty());
      }
    }
  }

  private @Nullable Checkpoints checkpoints(BlockModel model, DataShape data, int lastStep) {
    if (stage.getCheckpointDir().isEmpty()) {
      return null;
    }
    Checkpoints checkpoints =
        Checkpoints.in(spark, stage.getCheckpointDir(), model, stage.getCheckpointInterval());
    if (!stage.isCopy()) {
      return checkpoints;
    }
    return checkpoints.shared(
        data.fingerprint() + "\n" + FitSettings.describeAll(stage),
        saved ->
            stage.getResume()
                && saved.data().isSameDataAs(data)
                && saved.settings().equals(settings)
                && saved.steps() <= lastStep);
  }

  private Optional<FitState> resume(Checkpoints checkpoints, DataShape data) {
    if (!stage.getResume()) {
      if (!stage.isCopy()) {
        checkpoints.requireUnused();
      }
      return Optional.empty();
    }
    Optional<FitState> latest = checkpoints.latest(data, settings);
    if (latest.isEmpty()) {
      Notes.note(stage.getCheckpointDir() + " has no checkpoint yet. Starting afresh.");
    }
    return latest;
  }

  private static FitState initialState(SviModel<?> initial, BlockModel model) {
    List<String> has = sizes(initial.blockModel());
    if (!has.equals(sizes(model))) {
      throw new BadInputException(
          "The initial model has the weights %s, and this fit needs %s. Give both the same sizes."
              .formatted(has, sizes(model)));
    }
    return initial.contents().state();
  }

  private static List<String> sizes(BlockModel model) {
    return model.globals().stream().map(EstimatorFit::size).toList();
  }

  private static String size(LatentMatrix latent) {
    return latent.name() + " " + latent.width() + " x " + latent.groups();
  }

  private TrainingSetup.Observer observer() {
    FitListener listener = stage.listener();
    if (listener == null) {
      return point -> {};
    }
    return new TrainingSetup.Observer() {
      @Override
      public void onPoint(FitProgress.ElboPoint point) {
        listener.onProgress(new TracePoint(point));
      }

      @Override
      public void onWarmStart(double seconds) {
        listener.onWarmStart(seconds);
      }
    };
  }
}
