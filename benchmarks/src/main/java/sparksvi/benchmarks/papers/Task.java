package sparksvi.benchmarks.papers;

import java.util.Arrays;
import java.util.Locale;
import sparksvi.BadInputException;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.engine.FrozenGlobals;
import sparksvi.internal.engine.LocalInference;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Factors;
import sparksvi.internal.pass.Block;
import sparksvi.io.AllowedValues;
import sparksvi.io.MatrixReader;

/** One of the G-REP paper's three kinds of problem: its model, its data and its test score. */
record Task(Kind kind, Rows train, Rows test) {
  enum Kind {
    /** The DEF on word counts. The test matrix holds further tokens of the same rows. */
    TEXT,
    /** The DEF on grey levels. The test matrix holds other rows. */
    GREY,
    /** The beta-gamma factorization on 8-bit pictures, cut at half. Likewise. */
    BINARY
  }

  private static final int HALF_OF_WHITE = 127;
  private static final int TRAINING_ROWS_PER_TEST_ROW = 4;
  private static final int INFERENCE_STEPS = 200;
  private static final int SCORING_DRAWS = 20;

  /** Reads the first {@code rows} training rows, and a quarter as many other rows to test on. */
  static Task read(MatrixReader reader, String kindName, String train, String test, int rows) {
    Kind kind =
        Arrays.stream(Kind.values())
            .filter(each -> each.name().toLowerCase(Locale.ROOT).equals(kindName))
            .findAny()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "KIND must be text, grey or binary, but is '" + kindName + "'"));
    reader.allow(AllowedValues.COUNTS);
    if (kind == Kind.BINARY) {
      reader.binarize(HALF_OF_WHITE);
    }
    Rows training = Rows.read(reader.limit(rows), train);
    int testRows = kind == Kind.TEXT ? rows : Math.max(1, rows / TRAINING_ROWS_PER_TEST_ROW);
    Rows testing = Rows.read(reader.limit(testRows).alignTo(training.columns(), null), test);
    if (kind == Kind.TEXT && testing.size() != training.size()) {
      throw new BadInputException(
          "%s has %d rows, but %s has %d. For text, both must hold tokens of the same documents."
              .formatted(test, testing.size(), train, training.size()));
    }
    return new Task(kind, training, testing);
  }

  BlockModel model() {
    return kind == Kind.BINARY ? PaperFit.betaGamma(train) : PaperFit.def(train);
  }

  String scoreName() {
    return kind == Kind.TEXT ? "Test perplexity" : "Test log likelihood";
  }

  double score(PaperFit fit) {
    return kind == Kind.TEXT ? perplexity(fit) : logLikelihoodPerEntry(fit);
  }

  /** A token's probability is its word's share of the row's rates, under the posterior means. */
  private double perplexity(PaperFit fit) {
    int width = fit.model.locals().get(0).width();
    float[] weights = PositiveFamily.means(fit.weights()[0]);
    float[] weightSums = Factors.sums(weights, train.columns(), width);
    double logProbability = 0;
    for (Block block : fit.blocks) {
      float[] latents = PositiveFamily.means(block.locals[0]);
      for (int row = 0; row < block.rows.size(); row++) {
        SparseRow tokens = test.rows().get((int) block.rows.ids[row]);
        double total = dot(latents, row, weightSums, 0, width);
        for (int i = 0; i < tokens.columns.length; i++) {
          double rate = dot(latents, row, weights, tokens.columns[i], width);
          logProbability += tokens.values[i] * Math.log(rate / total);
        }
      }
    }
    return Math.exp(-logProbability / test.rows().stream().mapToDouble(SparseRow::total).sum());
  }

  /** Infers the test rows' latents as {@code transform} does, then averages over draws. */
  private double logLikelihoodPerEntry(PaperFit fit) {
    LocalInference inference =
        new LocalInference(new FrozenGlobals(fit.model, fit.method, fit.weights()));
    double total = 0;
    for (Block block : test.blocks()) {
      Block inferred = inference.infer(block, INFERENCE_STEPS);
      total += Arrays.stream(inference.logLikelihoods(inferred, SCORING_DRAWS)).sum();
    }
    return total / SCORING_DRAWS / test.size() / test.columns();
  }

  private static double dot(float[] latents, int row, float[] weights, int column, int width) {
    double sum = 0;
    for (int k = 0; k < width; k++) {
      sum += latents[row * width + k] * weights[column * width + k];
    }
    return sum;
  }
}
