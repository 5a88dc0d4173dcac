package sparksvi.ml;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.spark.ml.param.Param;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.gradient.AntitheticSampler;
import sparksvi.gradient.MomentSampler;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.rules.StepSchedule;
import sparksvi.internal.estimator.BatchEstimator;
import sparksvi.internal.model.vae.Flow;
import sparksvi.internal.model.vae.LatentFamily;
import sparksvi.internal.model.vae.VaeModel;
import sparksvi.internal.spark.BatchPlan;

/** The variational autoencoder that a stage's Params describe. */
record VaeDesign(VariationalAutoencoderParams<?> stage) implements Design {
  private static final double WHITE = 255;
  private static final double STEP_SIZE = 3e-3;
  private static final int DRAWS = 8;

  /** Enough rows for a step's arithmetic to match Spark's fixed cost on two cores. */
  private static final double BATCH_ROWS = 256;

  /** A task with fewer rows would run its products on part-empty panels. */
  private static final int TASK_ROWS = 64;

  /** The paper's. */
  private static final long MAX_DEFAULT_EPOCHS = 500;

  /** Until Adam has seen this many gradients, a full step can switch units off for good. */
  private static final int WARM_UP_STEPS = 100;

  static void setDefaults(VariationalAutoencoderParams<?> stage) {
    stage.setDefault(stage.layers(), new int[] {300, 300});
    stage.setDefault(stage.k(), 40);
    stage.setDefault(stage.likelihood(), "bernoulli");
    stage.setDefault(stage.objective(), "elbo");
    stage.setDefault(stage.sampler(), "marsaglia");
    stage.setDefault(stage.exactAntithetic(), false);
    stage.setDefault(stage.posterior(), "gaussian");
    stage.setDefault(stage.flow(), "none");
    stage.setDefault(stage.flowLength(), 10);
    stage.setDefault(stage.klWarmUp(), 0.3);
    stage.setDefault(stage.cooldown(), 0.7);
    stage.setDefault(stage.maxValue(), 0.0);
    stage.setDefault(stage.reconstructionCol(), "");
    stage.setDefault(stage.logLikelihoodCol(), "");
    stage.setDefault(stage.maxIter(), 16_000);
    stage.setDefault(stage.tol(), 0.0);
    stage.setDefault(stage.stepSize(), STEP_SIZE);
    stage.setDefault(stage.optimizer(), "adam");
    stage.setDefault(stage.numDraws(), DRAWS);
  }

  @Override
  public Domain domain() {
    return Domain.INTENSITIES;
  }

  @Override
  public double maxValue() {
    if (stage instanceof SviModel<?> model) {
      return maxValue(model.fitted().state().progress().data());
    }
    return stage.getMaxValue() > 0 ? stage.getMaxValue() : WHITE;
  }

  @Override
  public VaeModel model(DataShape data) {
    check();
    return new VaeModel(
            new VaeModel.Data(
                data.columns(),
                named(VaeModel.EmissionKind.class, stage.getLikelihood()),
                maxValue(data),
                data.total() / data.rows() / data.columns()),
            Arrays.stream(stage.getLayers()).boxed().toList(),
            new VaeModel.Code(
                stage.getK(),
                named(LatentFamily.class, stage.getPosterior()),
                hasFlow() ? named(Flow.class, stage.getFlow()) : Flow.PLANAR,
                hasFlow() ? stage.getFlowLength() : 0),
            new VaeModel.Sampling(
                stage.getNumDraws() > 0 ? stage.getNumDraws() : DRAWS,
                antithetic(),
                stage.getObjective().equals("iwae")))
        .withKlWarmUp(stage.getKlWarmUp());
  }

  @Override
  public List<Param<?>> structure() {
    return List.of(
        stage.layers(),
        stage.k(),
        stage.likelihood(),
        stage.objective(),
        stage.sampler(),
        stage.exactAntithetic(),
        stage.posterior(),
        stage.flow(),
        stage.flowLength(),
        stage.klWarmUp(),
        stage.cooldown(),
        stage.maxValue());
  }

  @Override
  public List<Param<?>> refused() {
    return List.of(
        stage.recipe(),
        stage.estimator(),
        stage.shapeAugmentation(),
        stage.rsviCorrection(),
        stage.antithetic(),
        stage.inferenceSteps(),
        stage.upperLatentsCol());
  }

  @Override
  public List<Output> outputs(int columns) {
    check();
    return VaeOutputs.of(stage, columns);
  }

  /** The loop sees one exact draw of each weight. The model makes the latents' draws itself. */
  @Override
  public Optional<FitMethod> ownMethod() {
    check();
    double stepSize = stage.getStepSize() > 0 ? stage.getStepSize() : STEP_SIZE;
    StepSchedule schedule =
        StepSchedule.adam(stepSize, StepSchedule.Damping.NONE)
            .withRamps(new StepSchedule.Ramps(WARM_UP_STEPS, stage.getCooldown()));
    BatchEstimator estimator = BatchEstimator.of(BatchEstimator.EstimatorKind.PATHWISE, 1);
    return Optional.of(new FitMethod(estimator, schedule, false, stage.getSeed()));
  }

  @Override
  public BatchPlan plan(DataShape data, int cores, FitParams params) {
    double fraction =
        params.getBatchFraction() > 0
            ? params.getBatchFraction()
            : 1 / Math.ceil(data.rows() / BATCH_ROWS);
    int tasks = (int) Math.min(cores, Math.ceil(fraction * data.rows() / TASK_ROWS));
    return BatchPlan.choose(model(data), data, tasks, params.getNumPartitions(), fraction);
  }

  @Override
  public int maxSteps(BatchPlan plan, FitParams params) {
    return params.isSet(params.maxIter())
        ? params.getMaxIter()
        : (int) Math.min(params.getMaxIter(), MAX_DEFAULT_EPOCHS * plan.batches());
  }

  private double maxValue(DataShape data) {
    if (stage.getMaxValue() > 0) {
      return stage.getMaxValue();
    }
    return data.total() > data.entries() ? WHITE : 1;
  }

  private boolean hasFlow() {
    return !stage.getFlow().equals("none");
  }

  private @Nullable AntitheticSampler antithetic() {
    if (stage.getSampler().equals("iid")) {
      return null;
    }
    MomentSampler moments = named(MomentSampler.class, stage.getSampler());
    return stage.getExactAntithetic()
        ? AntitheticSampler.exact(moments)
        : AntitheticSampler.hawkinsWixley(moments);
  }

  private void check() {
    for (Param<?> param : refused()) {
      refuseIf(
          stage.isSet(param) && !stage.getOrDefault(param).equals(""),
          param.name() + " does not apply to a variational autoencoder. Leave it unset.");
    }
    refuseIf(
        !stage.getOptimizer().equals("adam"),
        "A variational autoencoder is stepped by adam alone. Leave optimizer unset.");
    boolean independent = stage.getSampler().equals("iid");
    refuseIf(
        !independent && stage.getNumDraws() % 2 != 0,
        "Antithetic draws need an even numDraws, not %d. Change it, or set sampler to iid."
            .formatted(stage.getNumDraws()));
    refuseIf(
        independent && stage.getExactAntithetic(),
        "exactAntithetic does not apply to independent draws. Set sampler to marsaglia or cheng.");
    refuseIf(
        !hasFlow() && stage.isSet(stage.flowLength()),
        "flowLength is set, but there is no flow. Set flow to planar or householder.");
    refuseIf(
        hasFlow() && stage.getPosterior().equals("exponential"),
        "A flow would carry exponential latents below zero. Set flow to none, or change posterior.");
    refuseIf(
        stage.getPosterior().equals("cauchy") && !stage.getLatentStdDevCol().isEmpty(),
        "A Cauchy posterior has no standard deviation. Leave latentStdDevCol empty.");
  }

  private static void refuseIf(boolean wrong, String message) {
    if (wrong) {
      throw new BadInputException(message);
    }
  }

  private static <E extends Enum<E>> E named(Class<E> type, String value) {
    return Enum.valueOf(type, value.replace('-', '_').toUpperCase(Locale.ROOT));
  }
}
