package sparksvi.internal.models.vae;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksvi.gradient.AntitheticSampler;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.family.BatchEstimator;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Pace;
import sparksvi.internal.model.Predictor;
import sparksvi.internal.model.Recipe;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.StepHints;
import sparksvi.internal.model.StepSchedule;
import sparksvi.internal.model.Weights;
import sparksvi.internal.models.vae.DenseLayer.DenseShape;
import sparksvi.internal.models.vae.Layer.LayerShape;

/**
 * The variational autoencoder of Wu, Goodman and Ermon, "Differentiable Antithetic Sampling". Its
 * weights are point estimates. The encoder gives each row its posterior, so rows keep no state.
 *
 * @param klWarmUp the first part of a fit, over which {@code klWeight} rises from 0 to 1 (Sonderby
 *     and others, "Ladder Variational Autoencoders"). Without it many latents fall out of use
 *     before the decoder has learnt to read them.
 * @param cooldown the last part of the steps, over which the step size falls to zero
 * @param klWeight multiplies the gradient of log p(z) - log q(z | x). The bound's value ignores it.
 */
public record VaeModel(
    Data data,
    Architecture architecture,
    Code code,
    Sampling sampling,
    double klWarmUp,
    double cooldown,
    double klWeight)
    implements BlockModel {
  static final double STEP_SIZE = 3e-3;

  /** Until Adam has seen this many gradients, a full step can switch units off for good. */
  private static final int WARM_UP_STEPS = 100;

  /** The paper's. */
  private static final int MAX_EPOCHS = 500;

  /** The distribution of an entry. */
  public enum EmissionKind {
    BERNOULLI,
    LOGISTIC
  }

  /**
   * What the rows hold.
   *
   * @param maxValue entries run from 0 to this
   * @param mean the mean entry, at which the decoder starts
   */
  public record Data(int columns, EmissionKind likelihood, double maxValue, double mean)
      implements Serializable {}

  /** A row's latents, whose posterior is the family's followed by {@code maps} maps of the flow. */
  public record Code(int width, LatentFamily family, Flow flow, int maps) implements Serializable {}

  /**
   * How a row's bound is estimated.
   *
   * @param antithetic null for independent draws
   * @param importanceWeighted whether the bound is that of Burda, Grosse and Salakhutdinov,
   *     "Importance Weighted Autoencoders", rather than the ELBO
   */
  public record Sampling(
      int draws, @Nullable AntitheticSampler antithetic, boolean importanceWeighted)
      implements Serializable {}

  VaeModel at(double progress) {
    double weight = Math.min(1, progress / klWarmUp);
    return new VaeModel(data, architecture, code, sampling, klWarmUp, cooldown, weight);
  }

  @Override
  public List<LatentMatrix> globals() {
    return Stream.concat(encoder().layers(), decoder().layers())
        .flatMap(layer -> layer.latents().stream())
        .toList();
  }

  @Override
  public List<LatentMatrix> locals() {
    return List.of();
  }

  @Override
  public LogJoint logJoint(Site[] globals, Kernels kernels) {
    return new Autoencoder(this, sampling, globals, kernels);
  }

  /** The loop sees one exact draw of each weight. The model makes the latents' draws itself. */
  @Override
  public Recipe recipe(DataShape rows, FitOptions options) {
    StepSchedule schedule =
        StepSchedule.adam(
                options.stepSize() > 0 ? options.stepSize() : STEP_SIZE, StepSchedule.Damping.NONE)
            .withRamps(new StepSchedule.Ramps(WARM_UP_STEPS, cooldown));
    BatchEstimator exact = BatchEstimator.of(BatchEstimator.EstimatorKind.PATHWISE, 1);
    // A weight takes part in three products, and in a fourth for importance weights.
    double decodings = sampling.draws() * (sampling.importanceWeighted() ? 4 : 3);
    double work = 3 * encoder().work() + decodings * decoder().work();
    Recipe.Steering warmingUp =
        new Recipe.Steering() {
          @Override
          public BlockModel objective(BlockModel model, double progress) {
            return at(progress);
          }
        };
    return new Recipe(
        new FitMethod(exact, schedule, false, options.seed(), StepHints.CAUTIOUS),
        new Recipe.Dealing(work, false, architecture.batchRows(), 1),
        null,
        new Recipe.Stepping(Pace.STEADY, 1, MAX_EPOCHS, warmingUp));
  }

  @Override
  public Predictor predictor(Weights weights) {
    return new VaeScorer(this, weights.states(), weights.method().seed());
  }

  /**
   * The heads are in the order that {@link EncodedPosterior} reads them. Posteriors start narrow,
   * so that the decoder learns to use them.
   */
  Network.NetworkShape encoder() {
    List<LayerShape> hidden = architecture.encoder(data.columns());
    int inputs = hidden.get(hidden.size() - 1).outputs();
    List<LayerShape> heads = new ArrayList<>();
    heads.add(new DenseShape("encoderLogScale", inputs, code.width(), 0.1, -2, 0));
    if (code.family().hasLocation()) {
      heads.add(new DenseShape("encoderLocation", inputs, code.width(), 1, 0, 0));
    }
    if (code.maps() > 0) {
      int size = Math.multiplyExact(code.maps(), code.flow().parameters(code.width()));
      heads.add(new DenseShape("encoderFlow", inputs, size, 0.1, 0, 0.1));
    }
    return new Network.NetworkShape(hidden, heads);
  }

  Network.NetworkShape decoder() {
    double grey = Math.max(0.01, Math.min(0.99, data.mean() / data.maxValue()));
    List<LayerShape> heads = new ArrayList<>();
    heads.add(architecture.head("decoderMean", data.columns(), 1, Math.log(grey / (1 - grey))));
    if (data.likelihood() == EmissionKind.LOGISTIC) {
      heads.add(architecture.head("decoderScale", data.columns(), 0.1, 0));
    }
    return new Network.NetworkShape(architecture.decoder(code.width(), data.columns()), heads);
  }
}
