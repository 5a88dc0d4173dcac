package sparksvi.internal.frontend;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import sparksvi.ml.TracePoint;

/** Follows a fit, and says how far it has come and how long the rest may take. */
public final class FitOutlook implements Outlook {
  /** Steps over which the stopping rule measures a gain, in a long fit. */
  private static final int WINDOW = 50;

  /** About how many windows the stopping rule takes to make sure, once the ELBO is level. */
  private static final int WINDOWS_TO_CONFIRM = 3;

  private final long lastStep;
  private final double tolerance;
  private final List<TracePoint> points = new ArrayList<>();
  private String text = "reading the rows";
  private double partDone;

  public FitOutlook(long lastStep, double tolerance) {
    this.lastStep = lastStep;
    this.tolerance = tolerance;
  }

  @Override
  public void onProgress(TracePoint point) {
    if (point.iteration() > 0) {
      points.add(point);
    }
    String stage = point.iteration() == 0 ? "starting" : "step " + point.iteration();
    text =
        String.format(
            Locale.ROOT, "%s  ELBO %.5g  %s", stage, point.elbo(), duration(point.seconds()));
    if (points.size() > 2) {
      double left = stepsLeft() * perStep(latest().seconds() - midway().seconds());
      partDone = Math.max(partDone, point.seconds() / (point.seconds() + left));
      text += ", about " + duration(left) + " left";
    }
  }

  @Override
  public void onWarmStart(double seconds) {
    text = "finding factors  " + duration(seconds);
  }

  @Override
  public String text() {
    return text;
  }

  @Override
  public double partDone() {
    return partDone;
  }

  /** Guesses when the gain will fall to the tolerance, if it keeps falling as 1 / step^2. */
  double stepsLeft() {
    TracePoint last = latest();
    double end = lastStep;
    if (tolerance > 0) {
      // A fit that is level within a few steps had a warm start, and has short windows.
      double window = Math.min(WINDOW, last.iteration() / 2.0);
      double gain =
          perStep(Math.max(0, last.elbo() - midway().elbo())) * window / Math.abs(last.elbo());
      double level = Math.sqrt(gain / tolerance * midway().iteration() * last.iteration());
      end = Math.min(end, Math.max(level + WINDOWS_TO_CONFIRM * window, last.iteration() + window));
    }
    return Math.max(0, end - last.iteration());
  }

  private double perStep(double changeSinceMidway) {
    return changeSinceMidway / Math.max(1, latest().iteration() - midway().iteration());
  }

  private TracePoint latest() {
    return points.get(points.size() - 1);
  }

  private TracePoint midway() {
    return points.get(points.size() / 2);
  }

  static String duration(double seconds) {
    long whole = Math.round(seconds);
    return whole < 100 ? whole + " s" : Math.round(seconds / 60) + " min";
  }
}
