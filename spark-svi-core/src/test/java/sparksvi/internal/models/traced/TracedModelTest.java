package sparksvi.internal.models.traced;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;
import static sparksvi.internal.kernel.SpecialFunctions.logGamma;
import static sparksvi.model.Distribution.bernoulli;
import static sparksvi.model.Distribution.beta;
import static sparksvi.model.Distribution.exponential;
import static sparksvi.model.Distribution.gamma;
import static sparksvi.model.Distribution.halfNormal;
import static sparksvi.model.Distribution.laplace;
import static sparksvi.model.Distribution.logNormal;
import static sparksvi.model.Distribution.negativeBinomial;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Distribution.poisson;
import static sparksvi.model.Distribution.studentT;
import static sparksvi.model.Distribution.uniform;
import static sparksvi.model.Functions.exp;
import static sparksvi.model.Functions.log1p;
import static sparksvi.model.Functions.logit;
import static sparksvi.model.Functions.matrix;
import static sparksvi.model.Functions.sigmoid;
import static sparksvi.model.Functions.softmax;
import static sparksvi.model.Functions.softplus;
import static sparksvi.model.Functions.tanh;
import static sparksvi.model.Functions.where;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.BadInputException;
import sparksvi.Blocks;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.family.Prior;
import sparksvi.internal.family.Prior.BetaPrior;
import sparksvi.internal.family.Prior.GammaPrior;
import sparksvi.internal.family.Prior.NormalPrior;
import sparksvi.internal.family.Prior.UnitGammaPrior;
import sparksvi.internal.family.Support;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.SpecialFunctions;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LatentMatrix.Axis;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.Site;
import sparksvi.internal.models.betagamma.BetaGammaModel;
import sparksvi.internal.models.def.DefModel;
import sparksvi.internal.models.def.DefPriors;
import sparksvi.math.RandomStream;
import sparksvi.model.Expr;
import sparksvi.model.ModelRow;
import sparksvi.model.ModelSpec;

/**
 * Traced models against the built-in ones, and against {@link PlainJoint}. The rows come in two
 * blocks, and the sizes cross a row panel, a column strip and a factor panel.
 */
class TracedModelTest {
  private static final int FIRST_BLOCK = 66;
  private static final int ROWS = 70;
  private static final int COLUMNS = 98;
  private static final double SPARSE = 0.08;
  private static final double DENSE = 0.6;

  /** About a hundred roundings of a float, as a part of the size of what is summed. */
  private static final double PRECISION = 1e-5;

  private final RandomStream random = RandomStream.of(1);

  /** A model, given the row and its field. */
  private interface Written extends BiConsumer<ModelRow, Expr> {}

  /** What a log joint gave. The other arrays are by latent, with the locals first. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Answer(
      double[] rowValues, float[][] gradients, float[][] linearGradients, float[][] terms) {
    double total() {
      return Arrays.stream(rowValues).sum();
    }
  }

  @ParameterizedTest
  @CsvSource({"1,false", "1,true", "3,false", "3,true"})
  void theDefIsTheBuiltInOne(int depth, boolean dense) {
    List<Integer> widths = List.of(67, 9, 4).subList(0, depth);
    DefPriors priors = new DefPriors(Prior.gamma(0.1, 0.3), Prior.gamma(0.2, 0.4), 0.3, Set.of());
    float[][] data = data(dense ? DENSE : SPARSE, 8);
    BlockModel traced =
        traced(
            data,
            (row, x) -> {
              Expr z = row.samplePerRow("z" + (depth - 1), gamma(0.2, 0.4), widths.get(depth - 1));
              for (int top = depth - 1; top > 0; top--) {
                Expr w =
                    row.sample("w" + top, gamma(0.1, 0.3), widths.get(top), widths.get(top - 1));
                z = row.samplePerRow("z" + (top - 1), gamma(0.3, z.dot(w).pow(-1).times(0.3)));
              }
              row.observe(x, poisson(z.dot(row.sample("w0", gamma(0.1, 0.3), 67, x.size()))));
            });

    assertSame(traced, new DefModel(COLUMNS, widths, priors, dense, PriorValues.NONE), data);
    assertThat(traced.globals().get(0).axis() == Axis.COLUMNS_IN_USE).isEqualTo(!dense);
  }

  @ParameterizedTest
  @ValueSource(doubles = {SPARSE, DENSE})
  void theBetaGammaModelIsTheBuiltInOne(double density) {
    float[][] data = data(density, 1);
    BlockModel traced =
        traced(
            data,
            (row, x) -> {
              Expr w = row.sample("w0", gamma(0.1, 0.3), 67, x.size());
              Expr z = row.samplePerRow("z0", beta(2, 3), 67);
              row.observe(x, bernoulli(sigmoid(logit(z).dot(w))));
            });

    assertSame(
        traced,
        new BetaGammaModel(COLUMNS, 67, Prior.gamma(0.1, 0.3), Prior.beta(2, 3), false),
        data);
  }

  static Stream<Arguments> models() {
    Written scaled =
        (row, x) -> {
          Expr z = row.samplePerRow("z", gamma(2, row.samplePerRow("activity", gamma(1, 2))), 3);
          Expr rate = row.sample("popularity", gamma(2, 1), x.size());
          Expr product = z.dot(row.sample("w", gamma(0.5, rate), 3, x.size()));
          Expr background = row.sample("background", exponential(1), x.size());
          row.observe(x, poisson(product.times(x.sum().plus(1)).times(rate).plus(background)));
        };
    Written fixedWeights =
        (row, x) -> {
          double[][] known = new double[2][COLUMNS];
          Arrays.setAll(known[0], column -> 1 + column % 3);
          Arrays.setAll(known[1], column -> 1 + column % 5);
          Expr z = row.samplePerRow("z", logNormal(0, 1), 2);
          row.observe(x, poisson(z.times(row.sample("s", halfNormal(1), 2)).dot(matrix(known))));
        };
    Written overdispersed =
        (row, x) -> {
          Expr w = row.sample("w", laplace(0, 1), x.size(), 3);
          Expr mean = row.derive("mean", exp(w.dot(row.samplePerRow("z", normal(1, 2), 3))));
          row.observe(x, negativeBinomial(mean, row.sample("r", gamma(2, 1), x.size())));
        };
    Written network =
        (row, x) -> {
          Expr w = row.sample("w", normal(0, row.sample("scale", halfNormal(1))), x.size(), 4);
          Expr z = row.samplePerRow("z", normal(tanh(x.over(50).dot(w)), 1));
          Expr mixed = row.sample("mixing", normal(0, 1), 4, 4).dot(w.transposed());
          Expr share = row.sample("share", beta(2, row.sample("b", gamma(2, 2))));
          Expr mean = softplus(z).dot(mixed).times(share).plus(z.dot(z));
          row.observe(log1p(x), studentT(4, where(x.isAbove(2), mean, mean.negated()), 2));
          row.term(w.times(w).sum().times(-0.1));
          row.term(z.pow(3).times(-0.1));
        };
    return Stream.of(
        arguments("Poisson, scaled and with a background", scaled, SPARSE),
        arguments("the same, dense", scaled, DENSE),
        arguments("Poisson with fixed weights", fixedWeights, SPARSE),
        arguments("negative binomial", overdispersed, DENSE),
        arguments("a network with terms", network, DENSE));
  }

  /** Each variable moves along a random direction, which tests all its elements at once. */
  @ParameterizedTest(name = "{0}")
  @MethodSource("models")
  void valuesAndGradientsAreThoseOfTheFormulas(String name, Written written, double density) {
    float[][] data = data(density, 8);
    TracedModel model = traced(data, written);
    float[][] point = point(model);
    Answer answer = run(model, data, point, point);
    PlainJoint plain = new PlainJoint(model.graph(), data);
    double expected = lessFamilyPriors(plain, model, point, 0, new double[0]);

    assertThat(answer.total()).isCloseTo(expected, within(PRECISION * Math.abs(expected)));
    for (int latent = 0; latent < point.length; latent++) {
      double[] move = random.doubles(point[latent].length, -1e-5, 1e-5).toArray();
      double[] back = Arrays.stream(move).map(x -> -x).toArray();
      float[] linear = answer.linearGradients[latent];
      double rise = 0;
      double size = 0;
      for (int i = 0; i < move.length; i++) {
        double ofDraw = answer.gradients[latent][i];
        rise += 2 * move[i] * (ofDraw + linear[i % linear.length]);
        size += Math.abs(2 * move[i]) * (Math.abs(ofDraw) + Math.abs(linear[i % linear.length]));
      }
      assertThat(rise)
          .as(latents(model).get(latent).name())
          .isCloseTo(
              lessFamilyPriors(plain, model, point, latent, move)
                  - lessFamilyPriors(plain, model, point, latent, back),
              within(PRECISION * size + 1e-14 * Math.abs(expected)));
    }
  }

  /** The estimators that have a correction are biased unless this holds. */
  @ParameterizedTest(name = "{0}")
  @MethodSource("models")
  void aGroupsTermsChangeWithItsDrawAsTheLogJointDoes(
      String name, Written written, double density) {
    float[][] data = data(density, 8);
    assertTermsFollowDraws(traced(data, written), data);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("models")
  void aRowsAnswerDoesNotDependOnTheSizeOfItsBlock(String name, Written written, double density) {
    float[][] data = data(density, 8);
    BlockModel model = traced(data, written);
    float[][] point = point(model);
    Answer among = run(model, data, point, point);
    Answer few = run(model, Arrays.copyOf(data, 3), point, point);

    assertThat(among.rowValues).startsWith(few.rowValues);
    assertThat(among.gradients[0])
        .startsWith(Arrays.copyOf(few.gradients[0], 3 * model.locals().get(0).width()));
  }

  static Stream<Arguments> refusals() {
    return Stream.of(
        refusal(
            "sample 'a', since it has no variables by group",
            (row, x) -> row.observe(x, normal(row.sampleBy("shop", "a", normal(0, 1)), 1))),
        refusal(
            "since it has no weights",
            (row, x) -> row.observe(x, normal(row.sample("a", normal(0, 1)), 1), 2)),
        refusal(
            "field 'y', since it reads only one field",
            (row, x) -> row.observe(x, normal(row.sample("a", normal(0, 1)), row.field("y")))),
        refusal(
            "softmax, since it lacks that operation",
            (row, x) -> row.observe(x, poisson(softmax(row.sample("a", normal(0, 1), x.size()))))),
        refusal(
            "sample 'a', since it has no posterior for a prior that is uniform",
            (row, x) -> row.observe(x, poisson(row.sample("a", uniform(0, 9))))),
        refusal(
            "multiply, since it has no matrices that differ by row",
            (row, x) -> row.term(x.times(row.sample("a", normal(0, 1), 2, x.size())))),
        refusal(
            "a variable that all rows share",
            (row, x) -> row.observe(x, poisson(row.samplePerRow("a", gamma(1, 1))))));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("refusals")
  void aModelOfAnotherFormIsSentToTheOtherEstimator(String message, Written written) {
    assertThatThrownBy(() -> traced(data(DENSE, 8), written))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(message, "Use BayesianEstimator.");
  }

  @Test
  void anImpossibleParameterOrValueIsNamed() {
    float[][] data = data(DENSE, 8);
    Written negative = (row, x) -> row.observe(x, poisson(row.sample("a", gamma(-1, 1))));
    BlockModel noZeros =
        traced(
            data, (row, x) -> row.observe("size", x, logNormal(row.sample("a", normal(0, 1)), 1)));
    float[][] point = point(noZeros);

    assertThatThrownBy(() -> traced(data, negative))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("gamma, a parameter is -1. Give it a finite number above 0");
    assertThatThrownBy(() -> run(noZeros, data, point, point))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("observe 'size'", "zeros included");
  }

  private static Arguments refusal(String message, Written written) {
    return arguments(message, written);
  }

  /** The stand-ins differ from the draws, so both models must use each in the same terms. */
  private void assertSame(BlockModel traced, BlockModel builtIn, float[][] data) {
    assertThat(latents(traced).stream().map(TracedModelTest::declaration))
        .containsExactlyElementsOf(
            latents(builtIn).stream().map(TracedModelTest::declaration).toList());
    float[][] point = point(builtIn);
    float[][] standIns = point(builtIn);
    Answer actual = run(traced, data, point, standIns);
    Answer expected = run(builtIn, data, point, standIns);

    for (int row = 0; row < ROWS; row++) {
      double value = expected.rowValues[row];
      assertThat(actual.rowValues[row]).isCloseTo(value, within(PRECISION * Math.abs(value)));
    }
    for (int latent = 0; latent < point.length; latent++) {
      assertClose(actual.gradients[latent], expected.gradients[latent]);
      assertClose(actual.linearGradients[latent], expected.linearGradients[latent]);
    }
    assertTermsFollowDraws(traced, data);
  }

  private void assertTermsFollowDraws(BlockModel model, float[][] data) {
    float[][] point = point(model);
    Answer before = run(model, data, point, point);
    for (int latent = 0; latent < point.length; latent++) {
      int width = latents(model).get(latent).width();
      int group = point[latent].length / width - 1;
      float[][] moved = point.clone();
      moved[latent] = point[latent].clone();
      for (int i = group * width; i < moved[latent].length; i++) {
        moved[latent][i] *= 3;
      }
      Answer after = run(model, data, moved, point);
      double terms = before.terms[latent][group];
      // Rows that the move does not touch give the same floats, so their rounding cancels.
      assertThat(after.terms[latent][group] - terms)
          .as(latents(model).get(latent).name())
          .isCloseTo(after.total() - before.total(), within(PRECISION * (100 + Math.abs(terms))));
    }
  }

  private static void assertClose(float[] actual, float[] expected) {
    double largest =
        IntStream.range(0, expected.length).mapToDouble(i -> Math.abs(expected[i])).max().orElse(0);
    assertThat(actual).containsExactly(expected, within((float) (PRECISION * largest)));
  }

  private static List<Object> declaration(LatentMatrix latent) {
    Prior prior = latent.prior() instanceof UnitGammaPrior by ? by.units().get(0) : latent.prior();
    return List.of(
        latent.name(), latent.groups(), latent.width(), prior, latent.minConcentration());
  }

  /** Returns the whole log joint with one latent moved, less what the families take for it. */
  private static double lessFamilyPriors(
      PlainJoint plain, BlockModel model, float[][] point, int moved, double[] move) {
    Map<String, double[]> variables = new HashMap<>();
    double priors = 0;
    for (int index = 0; index < point.length; index++) {
      LatentMatrix latent = latents(model).get(index);
      double[] values = new double[point[index].length];
      for (int i = 0; i < values.length; i++) {
        double value = point[index][i] + (index == moved && i < move.length ? move[i] : 0);
        values[i] = latent.support() == Support.UNIT ? SpecialFunctions.sigmoid(value) : value;
        priors += logDensity(latent.prior(), values[i]);
      }
      variables.put(latent.name(), values);
    }
    return plain.at(variables) - priors;
  }

  private static double logDensity(Prior prior, double x) {
    if (prior instanceof GammaPrior p) {
      double rest = p.shape() * Math.log(p.rate()) - logGamma(p.shape()) - p.rate() * x;
      return (p.shape() - 1) * Math.log(x) + (p.rate() == 0 ? 0 : rest);
    } else if (prior instanceof BetaPrior p) {
      double logBeta = logGamma(p.alpha()) + logGamma(p.beta()) - logGamma(p.alpha() + p.beta());
      return (p.alpha() - 1) * Math.log(x) + (p.beta() - 1) * Math.log1p(-x) - logBeta;
    }
    NormalPrior p = (NormalPrior) prior;
    double z = (x - p.mean()) / p.deviation();
    return -z * z / 2 - Math.log(p.deviation() * Math.sqrt(2 * Math.PI));
  }

  private static Answer run(BlockModel model, float[][] data, float[][] draws, float[][] standIns) {
    List<LatentMatrix> latents = latents(model);
    int depth = model.locals().size();
    Answer answer =
        new Answer(
            new double[data.length],
            new float[draws.length][],
            new float[draws.length][],
            new float[draws.length][]);
    Site[] globals = new Site[draws.length - depth];
    for (int index = 0; index < draws.length; index++) {
      LatentMatrix latent = latents.get(index);
      int size = draws[index].length;
      answer.gradients[index] = Tiles.allocate(size);
      answer.linearGradients[index] = new float[index < depth ? size : latent.width()];
      answer.terms[index] = new float[size / latent.width()];
      if (index >= depth) {
        globals[index - depth] =
            new Site(
                padded(draws[index], 0, size),
                answer.gradients[index],
                Factors.sums(standIns[index], latent.groups(), latent.width()),
                answer.linearGradients[index],
                answer.terms[index]);
      }
    }
    LogJoint joint = model.logJoint(globals, Kernels.best());
    for (int first = 0; first < data.length; first += FIRST_BLOCK) {
      int rows = Math.min(FIRST_BLOCK, data.length - first);
      Site[] locals = new Site[depth];
      for (int index = 0; index < depth; index++) {
        int width = latents.get(index).width();
        locals[index] =
            new Site(
                padded(draws[index], first * width, rows * width),
                Tiles.allocate(rows * width),
                padded(standIns[index], first * width, rows * width),
                Tiles.allocate(rows * width),
                new float[rows]);
      }
      double[] values = new double[rows];
      joint.add(Blocks.of(Arrays.copyOfRange(data, first, first + rows)), locals, values, 0);
      System.arraycopy(values, 0, answer.rowValues, first, rows);
      for (int index = 0; index < depth; index++) {
        Site site = locals[index];
        int at = first * latents.get(index).width();
        int size = rows * latents.get(index).width();
        System.arraycopy(site.gradient(), 0, answer.gradients[index], at, size);
        System.arraycopy(site.linearGradient(), 0, answer.linearGradients[index], at, size);
        System.arraycopy(site.terms(), 0, answer.terms[index], first, rows);
      }
    }
    joint.finish();
    return answer;
  }

  private static float[] padded(float[] values, int from, int size) {
    float[] copy = Tiles.allocate(size);
    System.arraycopy(values, from, copy, 0, size);
    return copy;
  }

  private static List<LatentMatrix> latents(BlockModel model) {
    return Stream.concat(model.locals().stream(), model.globals().stream()).toList();
  }

  private static TracedModel traced(float[][] data, Written written) {
    ModelSpec spec = ModelSpec.of(row -> written.accept(row, row.field("x")));
    DataShape shape = new DataShape(ROWS, COLUMNS, Blocks.of(data).entries(), 0, 0);
    return TracedModel.of(ModelGraph.fromJson(spec.toJson()), shape);
  }

  private float[][] point(BlockModel model) {
    List<LatentMatrix> latents = latents(model);
    float[][] point = new float[latents.size()][];
    for (int index = 0; index < point.length; index++) {
      LatentMatrix latent = latents.get(index);
      double lowest = latent.support() == Support.POSITIVE ? 0.1 : -0.6;
      point[index] = new float[latent.size() * (index < model.locals().size() ? ROWS : 1)];
      for (int i = 0; i < point[index].length; i++) {
        point[index][i] = (float) random.nextDouble(lowest, 0.6);
      }
    }
    return point;
  }

  /** Has an empty row, an empty column and missing entries. */
  private float[][] data(double density, int largest) {
    float[][] data = new float[ROWS][COLUMNS];
    for (int row = 1; row < ROWS; row++) {
      for (int column = 1; column < COLUMNS; column++) {
        double draw = random.nextDouble();
        data[row][column] =
            draw < 0.02 ? Float.NaN : draw < density ? random.nextInt(1, largest + 1) : 0;
      }
    }
    return data;
  }
}
