package sparksvi.examples.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.GlobalGradients;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.GradientPass;
import sparksvi.internal.engine.GradientPass.GradientRequest;
import sparksvi.internal.engine.InProcessRunner;
import sparksvi.internal.engine.rules.Pace;
import sparksvi.internal.estimator.BatchEstimator;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.Narrowing;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Sums;
import sparksvi.internal.model.WarmStart;
import sparksvi.internal.model.def.DefModel;
import sparksvi.internal.model.def.DefPriors;
import sparksvi.internal.model.def.DefSpec;
import sparksvi.internal.spark.RowCheck;

/** One whole step of the default DEF on two threads, without Spark. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 6, time = 1)
@Measurement(iterations = 3, time = 1)
// The young generation that scripts/svi gives a fit. A larger one is still being paged in.
@Fork(value = 1, jvmArgsAppend = "-XX:MaxNewSize=384m")
@SuppressWarnings("NullAway.Init") // JMH calls the setup.
public class StepBenchmark {
  static final int THREADS = 2;

  /** A gzipped table of counts with no header. */
  @Param("")
  public String counts;

  private DefModel model;
  private FitMethod method;
  private InProcessRunner runner;
  private GlobalPosterior globals;
  private int step;

  @Setup
  public void warmStart() throws IOException {
    List<Vector> vectors = read(Path.of(counts));
    List<SparseRow> rows = vectors.stream().map(RowCheck::convert).toList();
    int columns = vectors.get(0).size();
    double entries = rows.stream().mapToInt(row -> row.values.length).sum();

    model = defaultModel(columns, entries / rows.size());
    method = defaultMethod(model);
    runner = runner(rows, columns);

    double total = rows.stream().mapToDouble(SparseRow::total).sum();
    DataShape data = new DataShape(rows.size(), columns, (long) entries, total, 0);
    WarmStart.Warmed warmed =
        model
            .warmStart(new WarmStart.WarmStartSetup(data, 1, Integer.MAX_VALUE, 0, false))
            .orElseThrow()
            .run(runner);
    DefModel whole = model.withLearned(warmed.priors());
    model = whole.withoutIdleFactors();
    globals =
        new GlobalPosterior(
            model, method, Narrowing.of(whole).narrowGlobals(warmed.globals()), THREADS);
  }

  @Benchmark
  public Sums<GlobalGradients> step() {
    step++;
    GradientRequest request =
        new GradientRequest(GradientPass.Purpose.LEARN, step, 0, 1, -1, false, 1);
    Sums<GlobalGradients> sums =
        runner.run(new GradientPass(model, method, request), globals.draw(step, Site.UNWANTED));
    globals.step(sums.payload(), 1, step, (float) method.rule().rate(step), Pace.STEADY);
    model.constrain(globals.states());
    return sums;
  }

  static DefModel defaultModel(int columns, double entriesPerRow) {
    return new DefModel(
        columns,
        DefSpec.DEFAULT_WIDTHS,
        DefPriors.DEFAULT,
        DefModel.prefersDense(entriesPerRow / columns));
  }

  static FitMethod defaultMethod(DefModel model) {
    return new FitMethod(
        BatchEstimator.of(BatchEstimator.EstimatorKind.PATHWISE, 1),
        model.autoSchedule(),
        false,
        0);
  }

  /** Reads a gzipped table of counts with no header. */
  static List<Vector> read(Path table) throws IOException {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(table))) {
      return new String(in.readAllBytes(), UTF_8).lines().map(StepBenchmark::parse).toList();
    }
  }

  /** Divides the rows between the threads. */
  static InProcessRunner runner(List<SparseRow> rows, int columns) {
    return new InProcessRunner(
        IntStream.range(0, THREADS).mapToObj(thread -> pack(rows, thread, columns)).toList());
  }

  private static Vector parse(String line) {
    return Vectors.dense(
        Arrays.stream(line.strip().split("[,\\s]", -1)).mapToDouble(Double::parseDouble).toArray());
  }

  private static Block[] pack(List<SparseRow> rows, int thread, int columns) {
    List<Block> blocks = new ArrayList<>();
    int end = (thread + 1) * rows.size() / THREADS;
    for (int from = thread * rows.size() / THREADS; from < end; from += RowBlock.MAX_ROWS) {
      int to = Math.min(end, from + RowBlock.MAX_ROWS);
      blocks.add(
          new Block(
              new RowBlock(rows.subList(from, to), LongStream.range(from, to).toArray(), columns),
              0));
    }
    return blocks.toArray(Block[]::new);
  }
}
