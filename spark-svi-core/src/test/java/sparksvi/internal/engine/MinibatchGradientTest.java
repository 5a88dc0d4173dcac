package sparksvi.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static sparksvi.internal.engine.QuadratureElbo.LATENT_PRIOR;
import static sparksvi.internal.engine.QuadratureElbo.LAYER_SHAPE;
import static sparksvi.internal.engine.QuadratureElbo.TOP_PRIOR;
import static sparksvi.internal.engine.QuadratureElbo.WEIGHT_PRIOR;
import static sparksvi.internal.engine.QuadratureElbo.WIDTH;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.Blocks;
import sparksvi.MonteCarlo;
import sparksvi.internal.engine.GradientPass.GradientRequest;
import sparksvi.internal.engine.GradientPass.Purpose;
import sparksvi.internal.family.BatchEstimator;
import sparksvi.internal.family.BatchEstimator.EstimatorKind;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.StepHints;
import sparksvi.internal.models.betagamma.BetaGammaModel;
import sparksvi.internal.models.def.DefModel;
import sparksvi.internal.models.def.DefPriors;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Sums;
import sparksvi.math.RandomStream;

/**
 * Each estimator's whole gradient, from minibatches, against {@link QuadratureElbo}: for a DEF of
 * three layers, and for the beta-gamma factorization.
 */
@Tag("full")
class MinibatchGradientTest {
  private static final int BATCHES = 2;
  private static final int BATCH_ROWS = 2;
  private static final int REPEATS = 1000;

  /** The first minibatch has an empty column, whose weights the sparse DEF does not send. */
  private static final float[][] COUNTS = {{3, 0, 1}, {0, 0, 4}, {1, 5, 0}, {2, 1, 2}};

  private static final float[][] BITS = {{1, 0, 1}, {0, 0, 1}, {1, 1, 0}, {0, 1, 0}};

  private static final Map<List<Boolean>, double[]> ANSWERS = new HashMap<>();

  static Stream<Arguments> cases() {
    return Stream.of(false, true)
        .flatMap(
            isBinary ->
                Arrays.stream(EstimatorKind.values())
                    .flatMap(
                        kind ->
                            Stream.of(false, true)
                                .map(paper -> Arguments.of(isBinary, kind, paper))));
  }

  @ParameterizedTest(name = "binary {0}, {1}, paper {2}")
  @MethodSource("cases")
  void theMeanOverMinibatchesIsTheElbosGradient(
      boolean isBinary, EstimatorKind kind, boolean paper) {
    DefPriors priors = new DefPriors(WEIGHT_PRIOR, TOP_PRIOR, LAYER_SHAPE, Set.of());
    BlockModel model =
        isBinary
            ? new BetaGammaModel(3, WIDTH, WEIGHT_PRIOR, LATENT_PRIOR, false)
            : new DefModel(3, List.of(WIDTH, WIDTH, WIDTH), priors, false, PriorValues.NONE);
    float[][] data = isBinary ? BITS : COUNTS;
    BatchEstimator estimator = BatchEstimator.of(kind, kind.defaultDraws(paper));
    boolean isNormal = estimator.transformsNormals();
    QuadratureElbo elbo = new QuadratureElbo(data, model.locals().size(), isBinary, isNormal);
    double[] logs = point(elbo.elements(), isBinary);
    double[] expected =
        ANSWERS.computeIfAbsent(List.of(isBinary, isNormal), k -> answer(elbo, logs));

    Rig rig =
        new Rig(
            model,
            new FitMethod(estimator, StepHints.CAUTIOUS.auto(), paper, 5, StepHints.CAUTIOUS),
            data,
            logs);
    MonteCarlo estimates = MonteCarlo.of(REPEATS, rig::visitEveryBatch);

    estimates.assertMean(expected);
    // The check is sharp enough: it would refuse a gradient that was a quarter too small.
    assertThat(IntStream.range(0, logs.length))
        .anyMatch(
            i ->
                Math.abs(expected[i]) / 4
                    > MonteCarlo.STANDARD_ERRORS * estimates.standardError(i));
  }

  /** Shapes lie between 4 and 12, and means between 0.5 and 1.5. The betas come last. */
  private static double[] point(int elements, boolean isBinary) {
    RandomStream random = RandomStream.of(3);
    int firstBeta = isBinary ? elements - WIDTH * BITS.length : elements;
    return IntStream.range(0, 2 * elements)
        .mapToDouble(i -> (i % 2 == 0 || i / 2 >= firstBeta ? 8 : 1) * random.nextDouble(0.5, 1.5))
        .map(Math::log)
        .toArray();
  }

  /** The gradient, followed by the ELBO itself. */
  private static double[] answer(QuadratureElbo elbo, double[] logs) {
    double[] answer = Arrays.copyOf(MonteCarlo.gradientOf(elbo::at, logs), logs.length + 1);
    answer[logs.length] = elbo.at(logs);
    return answer;
  }

  /** The library's posterior at a point, in the layout of {@link QuadratureElbo}. */
  private static final class Rig {
    private final BlockModel model;
    private final FitMethod method;
    private final double[] logs;
    private final GlobalPosterior globals;
    private final LocalStepper stepper;
    private final Block[] blocks = new Block[BATCHES];
    private final int[] firstWeights;
    private long clock;

    Rig(BlockModel model, FitMethod method, float[][] data, double[] logs) {
      this.model = model;
      this.method = method;
      this.logs = logs;
      int depth = model.locals().size();
      firstWeights = new int[depth + 1];
      LatentState[] weights = new LatentState[depth];
      for (int layer = 0; layer < depth; layer++) {
        int size = model.globals().get(layer).size();
        weights[layer] = state(firstWeights[layer], size);
        firstWeights[layer + 1] = firstWeights[layer] + size;
      }
      globals = new GlobalPosterior(model, method, weights, 1);
      stepper = new LocalStepper(model.locals(), method);
      for (int batch = 0; batch < BATCHES; batch++) {
        LatentState[] locals = new LatentState[depth];
        for (int layer = 0; layer < depth; layer++) {
          locals[layer] = state(firstLocal(layer, batch), BATCH_ROWS * WIDTH);
        }
        float[][] rows = Arrays.copyOfRange(data, batch * BATCH_ROWS, (batch + 1) * BATCH_ROWS);
        blocks[batch] = new Block(Blocks.of(rows), batch).with(locals, 0);
      }
    }

    /** The weights' gradient and the ELBO are averaged over the minibatches. */
    double[] visitEveryBatch() {
      double[] out = new double[logs.length + 1];
      for (Block block : blocks) {
        GlobalDraws draws = globals.draw(++clock, usedColumns(block));
        GradientRequest request =
            new GradientRequest(Purpose.PROBE, clock, block.batch, block.batch + 1, -1, true, 0);
        Sums<GlobalGradients> sums =
            new GradientPass(model, method, request).runOver(blocks.clone(), draws);
        double scale = BATCHES * BATCH_ROWS / (double) sums.rows();
        out[logs.length] += (scale * sums.elbo() + globals.exactTerms()) / BATCHES;

        // A pass keeps the locals' gradient to itself.
        GlobalSites sites = new GlobalSites(model, method, draws, false);
        stepper.differentiate(block.rows, block.locals, sites.joints, clock, null);
        for (int layer = 0; layer < block.locals.length; layer++) {
          add(
              globals.gradient(layer, sums.payload(), scale),
              1.0 / BATCHES,
              firstWeights[layer],
              out);
          add(
              stepper.gradient(block.rows, block.locals, layer),
              1,
              firstLocal(layer, block.batch),
              out);
        }
      }
      return out;
    }

    private float[] usedColumns(Block block) {
      if (LatentMatrix.skippableColumns(model) == 0) {
        return Site.UNWANTED;
      }
      float[] used = new float[model.globals().get(0).groups()];
      Arrays.stream(block.rows.columns).forEach(column -> used[column]++);
      return used;
    }

    private int firstLocal(int layer, int batch) {
      return firstWeights[firstWeights.length - 1] + (layer * BATCHES + batch) * BATCH_ROWS * WIDTH;
    }

    private LatentState state(int first, int size) {
      float[][] parameters = {Tiles.allocate(size), Tiles.allocate(size)};
      for (int i = 0; i < 2 * size; i++) {
        parameters[i % 2][i / 2] = (float) Math.exp(logs[2 * first + i]);
      }
      return new LatentState(parameters);
    }

    private static void add(float[][] gradient, double weight, int first, double[] out) {
      for (int i = 0; i < 2 * gradient[0].length; i++) {
        out[2 * first + i] += weight * gradient[i % 2][i / 2];
      }
    }
  }
}
