package sparksvi.internal.fitted;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.data.SparseRowBuilder;
import sparksvi.internal.engine.FrozenGlobals;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.LocalInference;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.fitted.HeldOut.HeldOutSplit;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.InferredRows;
import sparksvi.internal.model.Output;
import sparksvi.internal.model.Predictor;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Weights;
import sparksvi.internal.pass.Block;
import sparksvi.internal.settings.FactorSettings;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Settings;
import sparksvi.math.RandomStream;

/** A fitted model at work on new rows. One instance serves one thread. */
public final class Scorer {
  /** A {@link Fitted} without what is large: its globals, its columns' names and its history. */
  public record ScorerSpec(
      ModelKind kind,
      Settings settings,
      BlockModel model,
      FitMethod method,
      int columns,
      boolean correlated)
      implements Serializable {
    /** Independent draws of correlated globals would be far too wild, so their means serve. */
    public FrozenGlobals freeze(LatentState[] globals) {
      LatentState[] used = globals.clone();
      if (correlated) {
        Arrays.setAll(used, index -> model.globals().get(index).support().atMeans(globals[index]));
      }
      return new FrozenGlobals(model, method, used);
    }

    public Scorer scorer(LatentState[] globals) {
      return new Scorer(this, freeze(globals));
    }
  }

  final ScorerSpec spec;
  final LocalInference inference;
  private final Weights weights;
  private final Predictor predictor;
  private final HeldOut hiding;

  public Scorer(ScorerSpec spec, FrozenGlobals globals) {
    this.spec = spec;
    weights = globals.weights;
    inference = new LocalInference(globals);
    predictor = spec.model().predictor(weights);
    hiding = HeldOut.of(spec.kind().domain);
  }

  /**
   * Infers at most {@link RowBlock#MAX_ROWS} rows. A row's draws are keyed by its content, so its
   * result is the same wherever it turns up.
   */
  public InferredRows infer(List<SparseRow> rows) {
    long[] ids = rows.stream().mapToLong(SparseRow::contentHash).toArray();
    Block block = new Block(new RowBlock(rows, ids, spec.columns()), 0);
    int steps = spec.settings().get(FitSettings.INFERENCE_STEPS);
    return new InferredRows(
        rows, inference.infer(block, steps), spec.model().locals(), spec.method());
  }

  /**
   * Returns an output of each row. One of which the model knows nothing gets NaN, as ALS gives a
   * user whom it has not seen. Its held-out score stays, so that the sum of the scores is finite.
   */
  public List<double[][]> read(Output output, InferredRows rows) {
    List<double[][]> values =
        predictor.read(output, rows).orElseGet(() -> readLatents(output, rows));
    for (int row = 0; row < values.size() && output != Output.HELD_OUT; row++) {
      if (rows.data().get(row).isUnknown()) {
        Arrays.stream(values.get(row)).forEach(array -> Arrays.fill(array, Double.NaN));
      }
    }
    return values;
  }

  /** Sums the rows' parts of the ELBO. */
  public double elbo(InferredRows rows) {
    return Arrays.stream(inference.elbo(rows.block())).sum();
  }

  /** Returns what draws rows by their numbers from the posterior predictive, if the model can. */
  public Function<List<Long>, List<double[]>> sampler(long seed) {
    FitMethod method = weights.method();
    FitMethod seeded =
        new FitMethod(method.estimator(), method.rule(), false, seed, method.hints());
    GlobalPosterior posterior = new GlobalPosterior(spec.model(), seeded, weights.states(), 1);
    return numbers ->
        predictor.sample(numbers, seed, row -> posterior.draw(row, Site.UNWANTED).first());
  }

  public Predictor predictor() {
    return predictor;
  }

  /** Returns each row's {@link Output#HELD_OUT}, for the part that the user set aside, if any. */
  List<double[][]> scoreAgainst(InferredRows rows, List<@Nullable SparseRow> heldOut) {
    SparseRow nothing = new SparseRowBuilder().toRow();
    return score(
        rows,
        row -> {
          SparseRow given = heldOut.get(row);
          return given == null
              ? nothing
              : hiding.hiddenPart(rows.data().get(row), given, spec.columns());
        });
  }

  private List<double[][]> readLatents(Output output, InferredRows rows) {
    return switch (output) {
      case LATENT -> rows.each(row -> rows.means(0, row));
      case LATENT_STD_DEV ->
          rows.each(row -> Arrays.stream(rows.variances(0, row)).map(Math::sqrt).toArray());
      case UPPER_LATENTS -> rows.map(row -> upperMeans(rows, row));
      case ELBO ->
          Arrays.stream(inference.elbo(rows.block()))
              .mapToObj(elbo -> new double[][] {{elbo}})
              .toList();
      case HELD_OUT -> hideAndScore(rows.data());
      default -> throw new IllegalArgumentException("This model has no " + output.label);
    };
  }

  private static double[][] upperMeans(InferredRows rows, int row) {
    return IntStream.range(1, rows.layers())
        .mapToObj(layer -> rows.means(layer, row))
        .toArray(double[][]::new);
  }

  /**
   * A row's split depends on nothing but the row, so that all models are scored on the same one.
   */
  private List<double[][]> hideAndScore(List<SparseRow> rows) {
    double fraction = spec.settings().get(FactorSettings.HELD_OUT_FRACTION);
    List<HeldOutSplit> splits =
        rows.stream()
            .map(
                row ->
                    hiding.split(row, spec.columns(), fraction, RandomStream.of(row.contentHash())))
            .toList();
    return score(
        infer(splits.stream().map(HeldOutSplit::seen).toList()), row -> splits.get(row).hidden());
  }

  private List<double[][]> score(InferredRows seen, IntFunction<SparseRow> hidden) {
    List<double[][]> predicted = predictor.read(Output.RECONSTRUCTION, seen).orElseThrow();
    return seen.each(row -> hiding.score(predicted.get(row)[0], hidden.apply(row)));
  }
}
