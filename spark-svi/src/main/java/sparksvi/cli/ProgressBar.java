package sparksvi.cli;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import sparksvi.ml.FitListener;
import sparksvi.ml.TracePoint;

/** Shows a fit's progress: a bar on a terminal, and an occasional plain line anywhere else. */
final class ProgressBar implements FitListener, AutoCloseable {
  private static final int WIDTH = 24;
  private static final double SECONDS_BETWEEN_FRAMES = 0.1;
  private static final double SECONDS_BETWEEN_LINES = 10;

  /** Steps over which the stopping rule measures a gain, in a long fit. */
  private static final int WINDOW = 50;

  /** About how many windows the stopping rule takes to make sure, once the ELBO is level. */
  private static final int WINDOWS_TO_CONFIRM = 3;

  private final PrintWriter err;
  private final boolean isTerminal;
  private final int lastStep;
  private final double tolerance;
  private final List<TracePoint> points = new ArrayList<>();
  private double shownAt = Double.NEGATIVE_INFINITY;
  private double shownPart;

  ProgressBar(PrintWriter err, boolean isTerminal, int lastStep, double tolerance) {
    this.err = err;
    this.isTerminal = isTerminal;
    this.lastStep = lastStep;
    this.tolerance = tolerance;
  }

  /** The launcher pipes standard error, so it says whether that leads to a terminal. */
  static boolean onTerminal() {
    return System.getenv("SVI_TERMINAL") != null && !"dumb".equals(System.getenv("TERM"));
  }

  @Override
  public void onProgress(TracePoint point) {
    if (point.iteration() > 0) {
      points.add(point);
    }
    if (!isDue(point.seconds())) {
      return;
    }
    String stage = point.iteration() == 0 ? "starting" : "step " + point.iteration();
    String text =
        String.format(
            Locale.ROOT, "%s  ELBO %.5g  %s", stage, point.elbo(), duration(point.seconds()));
    if (points.size() > 2) {
      double left = secondsLeft();
      shownPart = Math.max(shownPart, point.seconds() / (point.seconds() + left));
      text += ", about " + duration(left) + " left";
    }
    show(text);
  }

  @Override
  public void onWarmStart(double seconds) {
    if (isDue(seconds)) {
      show("finding factors  " + duration(seconds));
    }
  }

  private boolean isDue(double seconds) {
    boolean isDue =
        seconds - shownAt >= (isTerminal ? SECONDS_BETWEEN_FRAMES : SECONDS_BETWEEN_LINES);
    shownAt = isDue ? seconds : shownAt;
    return isDue;
  }

  private void show(String text) {
    if (isTerminal) {
      int filled = (int) (WIDTH * shownPart);
      err.print("\r[" + "#".repeat(filled) + ".".repeat(WIDTH - filled) + "] " + text + "\033[K");
    } else {
      err.println(text);
    }
    err.flush();
  }

  @Override
  public void close() {
    if (isTerminal) {
      err.print("\r\033[K");
      err.flush();
    }
  }

  private double secondsLeft() {
    TracePoint last = points.get(points.size() - 1);
    TracePoint middle = points.get(points.size() / 2);
    return stepsLeft()
        * (last.seconds() - middle.seconds())
        / Math.max(1, last.iteration() - middle.iteration());
  }

  /** Guesses when the gain will fall to the tolerance, if it keeps falling as 1 / step^2. */
  double stepsLeft() {
    TracePoint last = points.get(points.size() - 1);
    TracePoint middle = points.get(points.size() / 2);
    double end = lastStep;
    if (tolerance > 0) {
      // A fit that is level within a few steps had a warm start, and has short windows.
      double window = Math.min(WINDOW, last.iteration() / 2.0);
      int span = Math.max(1, last.iteration() - middle.iteration());
      double gain =
          Math.max(0, last.elbo() - middle.elbo()) / span * window / Math.abs(last.elbo());
      double level = Math.sqrt(gain / tolerance * middle.iteration() * last.iteration());
      end = Math.min(end, Math.max(level + WINDOWS_TO_CONFIRM * window, last.iteration() + window));
    }
    return Math.max(0, end - last.iteration());
  }

  private static String duration(double seconds) {
    long whole = Math.round(seconds);
    return whole < 100 ? whole + " s" : Math.round(seconds / 60) + " min";
  }
}
