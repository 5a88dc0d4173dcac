package sparksvi.cli;

import java.io.PrintWriter;
import sparksvi.internal.frontend.FitOutlook;
import sparksvi.internal.frontend.Outlook;
import sparksvi.ml.FitListener;
import sparksvi.ml.TracePoint;

/** Shows a fit's progress: a bar on a terminal, and an occasional plain line anywhere else. */
final class ProgressBar implements FitListener, AutoCloseable {
  private static final int WIDTH = 24;
  private static final double SECONDS_BETWEEN_FRAMES = 0.1;
  private static final double SECONDS_BETWEEN_LINES = 10;

  private final PrintWriter err;
  private final boolean isTerminal;
  private final Outlook outlook;
  private double shownAt = Double.NEGATIVE_INFINITY;

  ProgressBar(PrintWriter err, boolean isTerminal, long lastStep, double tolerance) {
    this(err, isTerminal, new FitOutlook(lastStep, tolerance));
  }

  ProgressBar(PrintWriter err, boolean isTerminal, Outlook outlook) {
    this.err = err;
    this.isTerminal = isTerminal;
    this.outlook = outlook;
  }

  /** The launcher pipes standard error, so it says whether that leads to a terminal. */
  static boolean onTerminal() {
    return System.getenv("SVI_TERMINAL") != null && !"dumb".equals(System.getenv("TERM"));
  }

  @Override
  public void onProgress(TracePoint point) {
    outlook.onProgress(point);
    showIfDue(point.seconds());
  }

  @Override
  public void onWarmStart(double seconds) {
    outlook.onWarmStart(seconds);
    showIfDue(seconds);
  }

  private void showIfDue(double seconds) {
    if (seconds - shownAt < (isTerminal ? SECONDS_BETWEEN_FRAMES : SECONDS_BETWEEN_LINES)) {
      return;
    }
    shownAt = seconds;
    if (isTerminal) {
      int filled = (int) (WIDTH * outlook.partDone());
      String bar = "#".repeat(filled) + ".".repeat(WIDTH - filled);
      err.print("\r[" + bar + "] " + outlook.text() + "\033[K");
    } else {
      err.println(outlook.text());
    }
    err.flush();
  }

  @Override
  public void close() {
    erase(err, isTerminal);
  }

  static void erase(PrintWriter err, boolean isTerminal) {
    if (isTerminal) {
      err.print("\r\033[K");
      err.flush();
    }
  }
}
