package sparksvi.examples.bench;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.spark.ml.linalg.Vector;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.GlobalDraws;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.GradientPass;
import sparksvi.internal.engine.GradientPass.GradientRequest;
import sparksvi.internal.engine.InProcessRunner;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.def.DefModel;
import sparksvi.internal.spark.RowCheck;

/**
 * Times the tasks' half of a gradient step, without Spark, on a table of counts and on a minibatch
 * of the planted corpus. Both have kept latents and all the default DEF's factors.
 *
 * <p>Its argument is a gzipped table with no header. It prints the median nanoseconds of one core
 * for a non-zero of each, as one JSON object.
 */
public final class EntryCost {
  /** The default minibatch of kept latents on two cores. */
  private static final int DOCUMENTS = 28_000;

  /** The two take turns, and the first half of the turns is not counted. */
  private static final int TURNS = 60;

  private static final int TABLE_STEPS_PER_TURN = 10;

  private final DefModel model;
  private final FitMethod method;
  private final InProcessRunner runner;
  private final GlobalPosterior globals;
  private final double entries;
  private final List<Double> costs = new ArrayList<>();

  private EntryCost(List<? extends Vector> vectors) {
    List<SparseRow> rows = vectors.stream().map(RowCheck::convert).toList();
    int columns = vectors.get(0).size();
    entries = rows.stream().mapToInt(row -> row.values.length).sum();
    model = StepBenchmark.defaultModel(columns, entries / rows.size());
    method = StepBenchmark.defaultMethod(model);
    runner = StepBenchmark.runner(rows, columns);
    globals = new GlobalPosterior(model, method, GlobalPosterior.start(model, method));
  }

  public static void main(String[] args) throws IOException {
    EntryCost table = new EntryCost(StepBenchmark.read(Path.of(args[0])));
    EntryCost planted =
        new EntryCost(
            LongStream.range(0, DOCUMENTS).mapToObj(PlantedFit.CORPUS::document).toList());
    for (int turn = 0; turn < TURNS; turn++) {
      for (int step = 0; step < TABLE_STEPS_PER_TURN; step++) {
        table.step();
      }
      planted.step();
    }
    System.out.println(
        JsonNodeFactory.instance
            .objectNode()
            .put("table", table.median())
            .put("planted", planted.median()));
  }

  private void step() {
    int step = costs.size() + 1;
    GradientRequest request =
        new GradientRequest(GradientPass.Purpose.LEARN, step, 0, 1, -1, false, 1);
    GlobalDraws draws = globals.draw(step, Site.UNWANTED);
    long started = System.nanoTime();
    runner.run(new GradientPass(model, method, request), draws);
    costs.add((System.nanoTime() - started) * StepBenchmark.THREADS / entries);
  }

  private double median() {
    return costs.stream().skip(costs.size() / 2).sorted().toList().get(costs.size() / 4);
  }
}
