package sparksvi.benchmarks.papers;

import static sparksvi.model.Distribution.bernoulli;
import static sparksvi.model.Distribution.beta;
import static sparksvi.model.Distribution.gamma;
import static sparksvi.model.Distribution.poisson;
import static sparksvi.model.Functions.logit;
import static sparksvi.model.Functions.sigmoid;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.List;
import java.util.Set;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.sql.SparkSession;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.GlobalDraws;
import sparksvi.internal.engine.GlobalGradients;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.GradientPass;
import sparksvi.internal.engine.GradientPass.GradientRequest;
import sparksvi.internal.engine.GradientPass.Purpose;
import sparksvi.internal.family.Prior;
import sparksvi.internal.family.Prior.GammaPrior;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.Pace;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.Site;
import sparksvi.internal.models.betagamma.BetaGammaModel;
import sparksvi.internal.models.def.DefModel;
import sparksvi.internal.models.def.DefPriors;
import sparksvi.internal.models.poisson.PoissonProduct;
import sparksvi.internal.models.traced.TracedModel;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Sums;
import sparksvi.internal.settings.FitSettings;
import sparksvi.io.MatrixReader;
import sparksvi.model.Expr;
import sparksvi.model.ModelSpec;

/**
 * Times a step of the papers' models as written in the model language, beside the built-in's.
 *
 * <p>Arguments: a matrix of counts, one of zeros and ones, and how many rows of each a step has. It
 * prints a JSON object for each model. The two sides take turns, on one thread whose processor time
 * is measured. Every step estimates the ELBO, as a minibatch's does.
 */
public final class TracedStep {
  private static final GammaPrior WEIGHTS = Prior.gamma(0.1, 0.3);
  private static final GammaPrior TOP = Prior.gamma(0.1, 0.1);
  private static final double LAYER_SHAPE = 0.1;
  private static final List<Integer> WIDTHS = List.of(100, 40, 15);

  /** Until about then, the JIT is still compiling. */
  private static final int REHEARSAL_STEPS = 150;

  private static final int STEPS = 101;
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private final BlockModel model;
  private final FitMethod method;
  private final Block[] blocks;
  private final GlobalPosterior globals;

  /** In milliseconds, for each step: all of it, and the executors' half alone. */
  private final double[] whole = new double[STEPS];

  private final double[] pass = new double[STEPS];

  private TracedStep(BlockModel model, Rows rows) {
    this.model = model;
    method = model.recipe(shape(rows), FitOptions.of(FitSettings.TABLE)).method();
    blocks = rows.blocks();
    globals = new GlobalPosterior(model, method, GlobalPosterior.start(model, method), 1);
  }

  public static void main(String[] args) {
    if (args.length != 3 || !args[2].matches("[1-9]\\d{0,8}")) {
      System.err.println("Usage: scripts/experiment papers.TracedStep COUNTS BITS ROWS");
      System.exit(2);
    }
    SparkSession spark = SparkSession.builder().appName("TracedStep").getOrCreate();
    int limit = Integer.parseInt(args[2]);
    Rows counts = Rows.read(new MatrixReader(spark).limit(limit), args[0]);
    Rows bits = Rows.read(new MatrixReader(spark).limit(limit), args[1]);
    spark.stop();

    compareDefs("counts", counts, WIDTHS);
    compareDefs("counts", counts, List.of(20));
    compareDefs("bits", bits, WIDTHS);
    compareBetaGammas(bits, 100);
    compareBetaGammas(bits, 20);
  }

  private static void compareDefs(String data, Rows rows, List<Integer> widths) {
    DefPriors priors = new DefPriors(WEIGHTS, TOP, LAYER_SHAPE, Set.of());
    boolean dense = PoissonProduct.prefersDense(rows.density());
    ModelSpec spec =
        ModelSpec.of(
            row -> {
              Expr x = row.field("features");
              int top = widths.size() - 1;
              Expr z = row.samplePerRow("z" + top, gamma(TOP.shape(), TOP.rate()), widths.get(top));
              for (int layer = top; layer >= 0; layer--) {
                Number below = layer == 0 ? x.size() : widths.get(layer - 1);
                Expr w =
                    row.sample(
                        "w" + layer,
                        gamma(WEIGHTS.shape(), WEIGHTS.rate()),
                        widths.get(layer),
                        below);
                Expr mean = z.dot(w);
                if (layer == 0) {
                  row.observe(x, poisson(mean));
                } else {
                  z =
                      row.samplePerRow(
                          "z" + (layer - 1), gamma(LAYER_SHAPE, mean.pow(-1).times(LAYER_SHAPE)));
                }
              }
            });
    BlockModel builtIn = new DefModel(rows.columns(), widths, priors, dense, PriorValues.NONE);
    compare("DEF " + widths, data, rows, builtIn, spec);
  }

  private static void compareBetaGammas(Rows rows, int width) {
    ModelSpec spec =
        ModelSpec.of(
            row -> {
              Expr x = row.field("features");
              Expr w = row.sample("w", gamma(WEIGHTS.shape(), WEIGHTS.rate()), width, x.size());
              Expr z = row.samplePerRow("z", beta(1, 1), width);
              row.observe(x, bernoulli(sigmoid(logit(z).dot(w))));
            });
    BlockModel builtIn =
        new BetaGammaModel(rows.columns(), width, WEIGHTS, Prior.beta(1, 1), false);
    compare("Beta-gamma " + List.of(width), "bits", rows, builtIn, spec);
  }

  private static void compare(
      String name, String data, Rows rows, BlockModel builtInModel, ModelSpec spec) {
    TracedStep builtIn = new TracedStep(builtInModel, rows);
    TracedStep traced =
        new TracedStep(TracedModel.of(ModelGraph.fromJson(spec.toJson()), shape(rows)), rows);
    for (int step = 1; step <= REHEARSAL_STEPS + STEPS; step++) {
      builtIn.step(step);
      traced.step(step);
    }
    System.out.println(
        JsonNodeFactory.instance
            .objectNode()
            .put("model", name)
            .put("data", data)
            .put("builtInMillis", median(builtIn.whole))
            .put("tracedMillis", median(traced.whole))
            .put("stepRatio", median(traced.whole) / median(builtIn.whole))
            .put("passRatio", median(traced.pass) / median(builtIn.pass)));
  }

  /** The times of later steps overwrite those of the rehearsal. */
  private void step(int step) {
    GradientRequest request = new GradientRequest(Purpose.LEARN, step, 0, 1, -1, true, 1);
    double start = millis();
    GlobalDraws draws = globals.draw(step, Site.UNWANTED);
    double drawn = millis();
    Sums<GlobalGradients> sums = new GradientPass(model, method, request).runOver(blocks, draws);
    pass[step % STEPS] = millis() - drawn;
    globals.step(sums.payload(), 1, step, (float) method.rule().rate(step), Pace.STEADY);
    whole[step % STEPS] = millis() - start;
  }

  private static DataShape shape(Rows rows) {
    long entries = Math.round(rows.density() * rows.size() * rows.columns());
    return new DataShape(rows.size(), rows.columns(), entries, 0, 0);
  }

  private static double millis() {
    return THREADS.getCurrentThreadCpuTime() / 1e6;
  }

  private static double median(double[] times) {
    return StatUtils.percentile(times, 50);
  }
}
