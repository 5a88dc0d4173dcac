package sparksvi.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static sparksvi.internal.kernel.SpecialFunctions.logGamma;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.Blocks;
import sparksvi.internal.family.Prior;
import sparksvi.internal.family.Support;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.models.betagamma.BetaGammaModel;
import sparksvi.internal.models.def.DefModel;
import sparksvi.internal.models.def.DefPriors;
import sparksvi.internal.models.def.DefSettings;
import sparksvi.math.RandomStream;

/**
 * Each model's log joint against its definition in plain loops, and its gradient against finite
 * differences of that. The sizes cross a row panel, a column strip and a factor panel.
 */
class LogJointTest {
  private static final int ROWS = 70;
  private static final int COLUMNS = 101;
  private static final double LAYER_SHAPE = 0.3;

  private final RandomStream random = RandomStream.of(1);

  @ParameterizedTest
  @CsvSource({"1,false", "1,true", "3,false", "3,true"})
  void sparseGammaDef(int depth, boolean dense) {
    List<Integer> widths = List.of(67, 9, 4).subList(0, depth);
    DefPriors priors =
        new DefPriors(Prior.gamma(0.1, 0.3), Prior.gamma(0.1, 0.1), LAYER_SHAPE, Set.of());
    float[][] data = data(5000);
    check(
        new DefModel(COLUMNS, widths, priors, dense, PriorValues.NONE),
        data,
        latents -> {
          double total = sumOverCells(latents, 0, depth, widths.get(0), COLUMNS, poisson(data));
          for (int layer = 1; layer < depth; layer++) {
            double[] children = latents[layer - 1];
            total +=
                sumOverCells(
                    latents,
                    layer,
                    depth,
                    widths.get(layer),
                    widths.get(layer - 1),
                    (cell, mean) -> gamma(LAYER_SHAPE, mean, children[cell]));
          }
          return total;
        });
  }

  @Test
  void eachUnitOfTheDefMayHaveItsOwnShape() {
    List<Double> shapes = random.doubles(67, 0.1, 3).boxed().toList();
    PriorValues learned = new PriorValues(Map.of("layerShape", List.of(shapes)));
    float[][] data = data(9);
    check(
        new DefModel(
            COLUMNS, List.of(67, 9), DefSettings.priors(DefSettings.TABLE), false, learned),
        data,
        latents ->
            sumOverCells(latents, 0, 2, 67, COLUMNS, poisson(data))
                + sumOverCells(
                    latents,
                    1,
                    2,
                    9,
                    67,
                    (cell, mean) -> gamma(shapes.get(cell % 67), mean, latents[0][cell])));
  }

  @Test
  void betaGammaWithAnIntercept() {
    float[][] data = data(1);
    check(
        new BetaGammaModel(COLUMNS, 67, Prior.gamma(0.1, 0.3), Prior.beta(1, 1), true),
        data,
        latents ->
            sumOverCells(
                latents,
                0,
                1,
                67,
                COLUMNS,
                (cell, logit) -> bernoulli(data).at(cell, logit + latents[2][cell % COLUMNS])));
  }

  @Test
  void betaGamma() {
    float[][] data = data(1);
    check(
        new BetaGammaModel(COLUMNS, 67, Prior.gamma(0.1, 0.3), Prior.beta(1, 1), false),
        data,
        latents -> sumOverCells(latents, 0, 1, 67, COLUMNS, bernoulli(data)));
  }

  private static Term poisson(float[][] data) {
    return (cell, rate) -> {
      double count = data[cell / COLUMNS][cell % COLUMNS];
      return Double.isNaN(count) ? 0 : count * Math.log(rate) - rate - logGamma(count + 1);
    };
  }

  private static Term bernoulli(float[][] data) {
    return (cell, logit) -> {
      double bit = data[cell / COLUMNS][cell % COLUMNS];
      return Double.isNaN(bit) ? 0 : bit * logit - Math.log1p(Math.exp(logit));
    };
  }

  /** A child's log prior, less the term in its own logarithm, which its family takes exactly. */
  private static double gamma(double shape, double mean, double child) {
    return shape * Math.log(shape / mean) - logGamma(shape) - shape / mean * child;
  }

  private interface Term {
    double at(int cell, double product);
  }

  /** The latents are listed as all the locals, and then all the globals. */
  private static double sumOverCells(
      double[][] latents, int layer, int depth, int width, int below, Term term) {
    double total = 0;
    for (int cell = 0; cell < ROWS * below; cell++) {
      double product = 0;
      for (int k = 0; k < width; k++) {
        product +=
            latents[layer][cell / below * width + k]
                * latents[depth + layer][cell % below * width + k];
      }
      total += term.at(cell, product);
    }
    return total;
  }

  private void check(BlockModel model, float[][] data, ToDoubleFunction<double[][]> definition) {
    List<LatentMatrix> latents =
        Stream.concat(model.locals().stream(), model.globals().stream()).toList();
    int depth = model.locals().size();
    Site[] sites = new Site[latents.size()];
    double[][] point = new double[sites.length][];
    for (int index = 0; index < sites.length; index++) {
      LatentMatrix latent = latents.get(index);
      int groups = index < depth ? ROWS : latent.groups();
      float[] values = Tiles.allocate(groups * latent.width());
      point[index] = new double[groups * latent.width()];
      for (int i = 0; i < point[index].length; i++) {
        values[i] =
            (float)
                (latent.support() == Support.UNIT
                    ? random.nextGaussian()
                    : random.nextDouble(0.1, 0.6));
        point[index][i] = values[i];
      }
      float[] linear = index < depth ? values : Factors.sums(values, groups, latent.width());
      sites[index] =
          new Site(
              values, new float[values.length], linear, new float[linear.length], Site.UNWANTED);
    }
    LogJoint joint = model.logJoint(Arrays.copyOfRange(sites, depth, sites.length), Kernels.best());
    double[] rowValues = new double[ROWS];
    joint.add(Blocks.of(data), Arrays.copyOf(sites, depth), rowValues, 0);
    joint.finish();

    assertThat(Arrays.stream(rowValues).sum())
        .isCloseTo(definition.applyAsDouble(point), withinPercentage(1e-4));
    for (int index = 0; index < sites.length; index++) {
      double[] values = point[index];
      int size = values.length;
      for (int i : IntStream.concat(IntStream.of(0, size - 1), random.ints(6, 0, size)).toArray()) {
        Site site = sites[index];
        double actual =
            site.gradient()[i] + site.linearGradient()[i % site.linearGradient().length];
        values[i] += 1e-5;
        double above = definition.applyAsDouble(point);
        values[i] -= 2e-5;
        double expected = (above - definition.applyAsDouble(point)) / 2e-5;
        values[i] += 1e-5;
        assertThat(actual)
            .as("%s[%d]", latents.get(index).name(), i)
            .isCloseTo(expected, within(2e-4 + 1e-5 * Math.abs(expected)));
      }
    }
  }

  /** Has an empty row, an empty column, missing entries and one large one. */
  private float[][] data(int largest) {
    float[][] data = new float[ROWS][COLUMNS];
    for (int row = 1; row < ROWS; row++) {
      for (int column = 1; column < COLUMNS; column++) {
        double draw = random.nextDouble();
        data[row][column] =
            draw < 0.05 ? Float.NaN : draw < 0.65 ? Math.min(largest, random.nextInt(1, 9)) : 0;
      }
    }
    data[ROWS - 1][COLUMNS - 1] = largest;
    return data;
  }
}
