package sparksvi.benchmarks.papers;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.stream.DoubleStream;

/** One axis of a plot. Its ends are in plotted units, which on a log axis are powers of ten. */
record Axis(boolean logarithmic, double low, double high) {
  private static final int MOST_INTERVALS = 7;

  /** Returns the axis that spans {@code values} with a small margin. */
  static Axis spanning(DoubleStream values, boolean logarithmic) {
    DoubleSummaryStatistics range =
        values.map(value -> logarithmic ? Math.log10(value) : value).summaryStatistics();
    if (range.getCount() == 0) {
      return new Axis(logarithmic, 0, 1);
    }
    double span = range.getMax() - range.getMin();
    double margin = 0.03 * (span > 0 ? span : Math.max(1, Math.abs(range.getMax())));
    return new Axis(logarithmic, range.getMin() - margin, range.getMax() + margin);
  }

  /** Returns where a value lies, from 0 at the low end to 1 at the high end. */
  double fraction(double value) {
    return ((logarithmic ? Math.log10(value) : value) - low) / (high - low);
  }

  /** Returns round values that lie on the axis. */
  double[] ticks() {
    if (!logarithmic) {
      return roundValues(low, high, 0).toArray();
    }
    if (high - low < 1) {
      return roundValues(Math.pow(10, low), Math.pow(10, high), 0).toArray();
    }
    double[] multiples = high - low < 2.5 ? new double[] {1, 2, 5} : new double[] {1};
    return roundValues(Math.floor(low), high, 1)
        .flatMap(power -> DoubleStream.of(multiples).map(m -> m * Math.pow(10, power)))
        .filter(tick -> fraction(tick) >= 0 && fraction(tick) <= 1)
        .toArray();
  }

  static String label(double tick) {
    BigDecimal rounded = new BigDecimal(tick, new MathContext(8)).stripTrailingZeros();
    if (tick == 0 || (Math.abs(tick) >= 1e-3 && Math.abs(tick) < 1e5)) {
      return rounded.toPlainString();
    }
    String scientific = String.format(Locale.ROOT, "%." + (rounded.precision() - 1) + "e", tick);
    return scientific.replaceFirst("e\\+?(-?)0*", "e$1");
  }

  /** The multiples, in a range, of a step of 1, 2 or 5 times a power of ten. */
  private static DoubleStream roundValues(double from, double to, double leastStep) {
    double rough = Math.max(leastStep, (to - from) / MOST_INTERVALS);
    double power = Math.pow(10, Math.floor(Math.log10(rough)));
    double step =
        power * DoubleStream.of(1, 2, 5).filter(m -> m * power >= rough).findFirst().orElse(10);
    return DoubleStream.iterate(Math.ceil(from / step), n -> n * step <= to, n -> n + 1)
        .map(n -> n * step);
  }
}
