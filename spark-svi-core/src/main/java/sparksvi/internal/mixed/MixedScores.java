package sparksvi.internal.mixed;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.formula.RowCells;
import sparksvi.internal.formula.RowSource.RowSummary;

/**
 * Sums how predictions compare with responses. A row counts as often as its weight repeats it. A
 * score that does not suit the family is NaN.
 */
public final class MixedScores implements RowSummary<MixedScores> {
  private static final long serialVersionUID = 1L;

  /** What a row has, in order. */
  public static final List<String> COLUMNS =
      List.of("observed", "mean", "lower", "upper", "logDensity", "weight", "trials");

  /** The AUC ranks predictions by bins of their logit, which are under 0.01 wide. */
  private static final int BINS = 4096;

  private static final double WIDEST_LOGIT = 16;

  private final MixedFamily family;
  private final double[] sums = new double[ScoreSum.values().length];

  /** For each bin, the successes and then the failures. */
  private final double[] outcomes;

  /** The responses are summed about this, so that large ones keep their digits. */
  private final double origin;

  private long rows;
  private long dropped;

  private enum ScoreSum {
    WEIGHT,
    LOG_DENSITY,
    SQUARED_ERROR,
    ABSOLUTE_ERROR,
    RESPONSE,
    SQUARED_RESPONSE,
    COVERED,
    TRIALS,
    RIGHT,
    DEVIANCE
  }

  public MixedScores(MixedFamily family, double origin) {
    this.family = family;
    this.origin = origin;
    outcomes = new double[family == MixedFamily.BINOMIAL ? 2 * BINS : 0];
  }

  @Override
  public void add(RowCells row) {
    if (row.isMissing(0)) {
      dropped++;
      return;
    }
    rows++;
    double y = row.number(0);
    double mean = row.number(1);
    double weight = row.number(5);
    add(ScoreSum.WEIGHT, weight);
    add(ScoreSum.LOG_DENSITY, weight * row.number(4));
    add(ScoreSum.SQUARED_ERROR, weight * (y - mean) * (y - mean));
    add(ScoreSum.ABSOLUTE_ERROR, weight * Math.abs(y - mean));
    add(ScoreSum.RESPONSE, weight * (y - origin));
    add(ScoreSum.SQUARED_RESPONSE, weight * (y - origin) * (y - origin));
    add(ScoreSum.COVERED, y >= row.number(2) && y <= row.number(3) ? weight : 0);
    if (family.isOfCounts()) {
      add(ScoreSum.DEVIANCE, 2 * weight * ((y == 0 ? 0 : y * Math.log(y / mean)) - y + mean));
    } else if (family == MixedFamily.BINOMIAL) {
      double trials = weight * row.number(6);
      add(ScoreSum.TRIALS, trials);
      add(ScoreSum.RIGHT, trials * (mean > 0.5 ? y : 1 - y));
      double place = (Math.log(mean / Math.max(0, 1 - mean)) / WIDEST_LOGIT + 1) / 2 * BINS;
      int bin = (int) Math.max(0, Math.min(BINS - 1, place));
      outcomes[2 * bin] += trials * y;
      outcomes[2 * bin + 1] += trials * (1 - y);
    }
  }

  @Override
  public void merge(MixedScores later) {
    rows += later.rows;
    dropped += later.dropped;
    Arrays.setAll(sums, k -> sums[k] + later.sums[k]);
    Arrays.setAll(outcomes, k -> outcomes[k] + later.outcomes[k]);
  }

  public long rows() {
    return rows;
  }

  public long dropped() {
    return dropped;
  }

  public double logDensity() {
    return mean(ScoreSum.LOG_DENSITY);
  }

  public double rmse() {
    return Math.sqrt(mean(ScoreSum.SQUARED_ERROR));
  }

  public double meanAbsoluteError() {
    return mean(ScoreSum.ABSOLUTE_ERROR);
  }

  public double rSquared() {
    double variance = mean(ScoreSum.SQUARED_RESPONSE) - Math.pow(mean(ScoreSum.RESPONSE), 2);
    return variance > 0 ? 1 - mean(ScoreSum.SQUARED_ERROR) / variance : Double.NaN;
  }

  public double coverage() {
    return mean(ScoreSum.COVERED);
  }

  public double accuracy() {
    return mean(ScoreSum.RIGHT) / mean(ScoreSum.TRIALS);
  }

  public double auc() {
    double successes = 0;
    double failures = 0;
    double ordered = 0;
    for (int k = 0; k < outcomes.length; k += 2) {
      ordered += outcomes[k] * (failures + outcomes[k + 1] / 2);
      successes += outcomes[k];
      failures += outcomes[k + 1];
    }
    return ordered / (successes * failures);
  }

  public double poissonDeviance() {
    return family.isOfCounts() ? mean(ScoreSum.DEVIANCE) : Double.NaN;
  }

  @SuppressWarnings("EnumOrdinal") // The sums never leave this version's jobs.
  private void add(ScoreSum sum, double value) {
    sums[sum.ordinal()] += value;
  }

  @SuppressWarnings("EnumOrdinal")
  private double mean(ScoreSum sum) {
    return sums[sum.ordinal()] / sums[ScoreSum.WEIGHT.ordinal()];
  }
}
