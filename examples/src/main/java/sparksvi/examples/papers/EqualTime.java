package sparksvi.examples.papers;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.sql.SparkSession;
import sparksvi.examples.LinePlot;
import sparksvi.examples.Table;
import sparksvi.examples.papers.Experiment.Results;
import sparksvi.internal.estimator.BatchEstimator;
import sparksvi.internal.estimator.BatchEstimator.EstimatorKind;
import sparksvi.io.MatrixReader;

/**
 * The comparison in Ruiz, Titsias and Blei, "The Generalized Reparameterization Gradient": every
 * estimator gets the same CPU time with each step size of a grid, and is judged by its best ELBO.
 *
 * <p>The clock is the stepping thread's own, and the estimators take turns, so that other work on
 * the machine slows them alike. Measuring the ELBO is off the clock.
 */
public final class EqualTime {
  private static final double[] ETAS = {0.2, 1, 5};
  private static final int TURNS = 10;
  private static final int FINAL_DRAWS = 5;

  /** The part of its budget that each estimator first runs for nothing, while the JIT compiles. */
  private static final double WARM_UP = 0.2;

  private static final ThreadMXBean CLOCK = ManagementFactory.getThreadMXBean();

  private EqualTime() {}

  public static void main(String[] args) {
    Experiment.launch(
        "equal-time", "KIND TRAIN TEST OUTPUT_DIR [MILLISECONDS] [ROWS]", args, EqualTime::run);
  }

  private static Results run(String[] arguments) {
    double seconds = Experiment.count(arguments, 4, 120_000) / 1e3;
    int rows = Experiment.count(arguments, 5, 5000);
    SparkSession spark = SparkSession.builder().appName("EqualTime").getOrCreate();
    Task task = Task.read(new MatrixReader(spark), arguments[0], arguments[1], arguments[2], rows);

    race(task, ETAS[0], WARM_UP * seconds);
    Map<EstimatorKind, Entrant> best = new EnumMap<>(EstimatorKind.class);
    for (double eta : ETAS) {
      for (Entrant entrant : race(task, eta, seconds)) {
        System.err.printf("%s, eta %s: ELBO %.4g%n", entrant.name(), eta, entrant.elbo());
        best.merge(entrant.kind, entrant, (old, next) -> next.elbo() > old.elbo() ? next : old);
      }
    }

    Table table = new Table("Estimator", "Best eta", "Steps", "ELBO a row", task.scoreName());
    LinePlot plot = new LinePlot("ELBO at equal time", "CPU seconds", "negative ELBO a row").logY();
    for (Entrant entrant : best.values()) {
      int size = task.train().size();
      table.add(
          entrant.name(),
          String.valueOf(entrant.fit.method.rule().stepSize()),
          entrant.fit.steps(),
          String.format(Locale.ROOT, "%.1f", entrant.elbo() / size),
          task.score(entrant.fit));
      entrant.trace.forEach(point -> plot.add(entrant.name(), point.seconds, -point.elbo / size));
    }
    return new Results(table, plot);
  }

  private static List<Entrant> race(Task task, double eta, double seconds) {
    List<Entrant> entrants =
        Arrays.stream(EstimatorKind.values()).map(kind -> new Entrant(task, kind, eta)).toList();
    for (int turn = 1; turn <= TURNS; turn++) {
      for (Entrant entrant : entrants) {
        entrant.runUntil(seconds * turn / TURNS, turn == TURNS ? FINAL_DRAWS : 1);
      }
    }
    return entrants;
  }

  private record Point(double seconds, double elbo) {}

  /** One estimator with one step size. */
  private static final class Entrant {
    final EstimatorKind kind;
    final PaperFit fit;
    final List<Point> trace = new ArrayList<>();
    private double seconds;

    Entrant(Task task, EstimatorKind kind, double eta) {
      this.kind = kind;
      int draws = kind.defaultDraws();
      fit = new PaperFit(task.model(), task.train(), BatchEstimator.of(kind, draws), eta);
    }

    /** The last step may run over, which the next turn makes up for. */
    void runUntil(double deadline, int elboDraws) {
      while (seconds < deadline) {
        long start = CLOCK.getCurrentThreadCpuTime();
        fit.step();
        seconds += (CLOCK.getCurrentThreadCpuTime() - start) / 1e9;
      }
      trace.add(new Point(seconds, fit.elbo(elboDraws)));
    }

    /** A fit that has diverged loses to any other. */
    double elbo() {
      double last = trace.get(trace.size() - 1).elbo;
      return Double.isFinite(last) ? last : Double.NEGATIVE_INFINITY;
    }

    String name() {
      return kind.paramValue();
    }
  }
}
