package sparksvi.internal.frontend;

import java.util.Locale;
import sparksvi.ml.TracePoint;

/** Follows the fit of a model of the language, whose passes are few but not known beforehand. */
public final class PassOutlook implements Outlook {
  private static final double USUAL_PASSES = 15;

  private String text = "reading the rows";
  private int passes;

  @Override
  public void onProgress(TracePoint point) {
    passes = point.iteration();
    text =
        String.format(
            Locale.ROOT,
            "pass %d  ELBO %.5g  %s",
            passes,
            point.elbo(),
            FitOutlook.duration(point.seconds()));
  }

  @Override
  public void onWarmStart(double seconds) {
    text = "finding a start  " + FitOutlook.duration(seconds);
  }

  @Override
  public String text() {
    return text;
  }

  @Override
  public double partDone() {
    return -Math.expm1(-passes / USUAL_PASSES);
  }
}
