package sparksvi.benchmarks.papers;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.sql.SparkSession;
import sparksvi.BadInputException;
import sparksvi.benchmarks.papers.Experiment.Results;
import sparksvi.internal.family.BatchEstimator.EstimatorKind;
import sparksvi.io.MatrixReader;

/**
 * The comparison in Ruiz, Titsias and Blei, "The Generalized Reparameterization Gradient": every
 * estimator gets the same CPU time, with the step size that gives it the best ELBO.
 *
 * <p>The first seed starts with every step size of a grid, and drops the worst each time that the
 * time has doubled. The other seeds use the one that is left.
 *
 * <p>The clock is the stepping thread's own, and the estimators take turns, so that other work on
 * the machine slows them alike. Measuring the ELBO is off the clock.
 */
public final class EqualTime {
  private static final List<Double> ETAS = List.of(0.25, 0.5, 1.0, 2.0, 5.0);
  private static final int SEEDS = 3;

  /** The last step size to be dropped goes at half time. */
  private static final int TURNS = 1 << (ETAS.size() - 1);

  /** Each estimator first runs this long for nothing, while the JIT compiles. */
  private static final double MOST_WARM_UP_SECONDS = 3;

  private static final ThreadMXBean CLOCK = ManagementFactory.getThreadMXBean();

  private final Task task;
  private final double seconds;

  private EqualTime(Task task, double seconds) {
    this.task = task;
    this.seconds = seconds;
  }

  public static void main(String[] args) {
    String usage = "KIND TRAIN TEST OUTPUT_DIR [MILLISECONDS] [ROWS] [ESTIMATORS]";
    Experiment.launch("equal-time", usage, args, EqualTime::run);
  }

  private static Results run(String[] arguments) {
    double seconds = Experiment.count(arguments, 4, 120_000) / 1e3;
    int rows = Experiment.count(arguments, 5, 5000);
    List<EstimatorKind> kinds =
        arguments.length > 6 ? estimators(arguments[6]) : List.of(EstimatorKind.values());
    SparkSession spark = SparkSession.builder().appName("EqualTime").getOrCreate();
    Task task = Task.read(new MatrixReader(spark), arguments[0], arguments[1], arguments[2], rows);
    return new EqualTime(task, seconds).compare(kinds);
  }

  /** Reads names that commas separate. */
  static List<EstimatorKind> estimators(String names) {
    List<String> known = Arrays.stream(EstimatorKind.values()).map(k -> k.paramValue()).toList();
    List<String> chosen = List.of(names.split(",", -1));
    if (!known.containsAll(chosen)) {
      throw new BadInputException(
          "ESTIMATORS must be some of %s, but is '%s'".formatted(String.join(",", known), names));
    }
    return chosen.stream().map(known::indexOf).map(List.of(EstimatorKind.values())::get).toList();
  }

  private Results compare(List<EstimatorKind> kinds) {
    for (EstimatorKind kind : kinds) {
      new Run(kind, ETAS.get(0), 0).stepUntil(Math.min(seconds, MOST_WARM_UP_SECONDS));
    }
    // Each estimator has a list: at first of its step sizes, and in the end of its seeds.
    List<List<Run>> runs = new ArrayList<>();
    for (EstimatorKind kind : kinds) {
      runs.add(new ArrayList<>(ETAS.stream().map(eta -> new Run(kind, eta, 0)).toList()));
    }
    for (int turn = 1; turn <= TURNS; turn++) {
      for (List<Run> candidates : runs) {
        candidates.forEach(Run::takeTurn);
        if (Integer.bitCount(turn) == 1 && candidates.size() > 1) {
          dropWorst(candidates, turn);
        }
      }
    }
    for (List<Run> seeds : runs) {
      Run first = seeds.get(0);
      for (int seed = 1; seed < SEEDS; seed++) {
        seeds.add(new Run(first.kind, first.eta, seed));
      }
    }
    for (int turn = 1; turn <= TURNS; turn++) {
      runs.forEach(seeds -> seeds.subList(1, SEEDS).forEach(Run::takeTurn));
    }
    return report(runs);
  }

  private static void dropWorst(List<Run> candidates, int turn) {
    for (Run run : candidates) {
      System.err.printf(
          Locale.ROOT, "Turn %d: %s, eta %s, %.1f%n", turn, run.name(), run.eta, run.elbo(turn));
    }
    candidates.remove(Collections.min(candidates, Comparator.comparing(run -> run.elbo(turn))));
  }

  private Results report(List<List<Run>> runs) {
    Table table =
        new Table(
            "Estimator",
            "Eta",
            "Steps",
            "ELBO a row at 1/" + TURNS,
            "At half time",
            "At the end",
            task.scoreName());
    LinePlot plot = new LinePlot("ELBO at equal time", "CPU seconds", "negative ELBO a row").logY();
    for (List<Run> seeds : runs) {
      Run first = seeds.get(0);
      table.add(
          first.name(),
          String.valueOf(first.eta),
          Math.round(StatUtils.mean(each(seeds, run -> run.fit.steps()))),
          Table.withError(elbos(seeds, 1)),
          Table.withError(elbos(seeds, TURNS / 2)),
          Table.withError(elbos(seeds, TURNS)),
          Table.withError(each(seeds, run -> task.score(run.fit))));
      for (int turn = 1; turn <= TURNS; turn++) {
        plot.add(first.name(), seconds * turn / TURNS, -StatUtils.mean(elbos(seeds, turn)));
      }
    }
    return new Results(table, plot);
  }

  private static double[] elbos(List<Run> runs, int turn) {
    return each(runs, run -> run.elbo(turn));
  }

  private static double[] each(List<Run> runs, ToDoubleFunction<Run> measure) {
    return runs.stream().mapToDouble(measure).toArray();
  }

  /** One estimator with one step size and one seed. */
  private final class Run {
    final EstimatorKind kind;
    final double eta;
    final PaperFit fit;
    private final List<Double> elbosAfterTurns = new ArrayList<>();
    private double spent;

    Run(EstimatorKind kind, double eta, int seed) {
      this.kind = kind;
      this.eta = eta;
      fit = new PaperFit(task.model(), task.train(), kind, eta, seed);
    }

    void takeTurn() {
      stepUntil(seconds * (elbosAfterTurns.size() + 1) / TURNS);
      elbosAfterTurns.add(fit.elboPerRow());
    }

    /** The last step may run over, which the next turn makes up for. */
    void stepUntil(double deadline) {
      while (spent < deadline) {
        long start = CLOCK.getCurrentThreadCpuTime();
        fit.step();
        spent += (CLOCK.getCurrentThreadCpuTime() - start) / 1e9;
      }
    }

    double elbo(int turn) {
      return elbosAfterTurns.get(turn - 1);
    }

    String name() {
      return kind.paramValue();
    }
  }
}
