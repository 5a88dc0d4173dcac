package sparksvi.internal.joint;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.arrow.Coupling;
import sparksvi.internal.arrow.Crossings;

/** Sums over rows of a log joint and its derivatives, each averaged over a {@link Spot}. */
public final class Totals {

  /** The value, and an estimate of the error that the rows' own integrals left in it. */
  final double[] scalars = new double[2];

  final double[] gradient;

  /** Minus the second derivatives. */
  final Arrow curvature;

  /** The rest of the curvature, if the shafts are crossed. */
  private final List<Coupling> couplings = new ArrayList<>();

  /** The third and fourth derivatives along each coordinate past the head. */
  final double[] skew;

  final double[] kurtosis;

  public Totals(Layout layout, Detail detail) {
    gradient = new double[layout.size()];
    curvature = Arrow.zeros(layout.from(detail.firstCurved(layout)));
    skew = new double[layout.size() - layout.head()];
    kurtosis = new double[skew.length];
  }

  /** Returns how many numbers one has. */
  public static long size(Layout layout, Detail detail) {
    return layout.from(detail.firstCurved(layout)).entries() + 3L * layout.size();
  }

  public double value() {
    return scalars[0];
  }

  public double[] gradient() {
    return gradient;
  }

  public Arrow curvature() {
    return curvature;
  }

  public List<Coupling> couplings() {
    return couplings;
  }

  /** Frees the couplings, which can be as large as the data. */
  public void release() {
    couplings.forEach(Coupling::release);
    couplings.clear();
  }

  /** Returns a list with room for so many more entries between the shafts. */
  Crossings crossings(int more) {
    if (!couplings.isEmpty()
        && couplings.get(couplings.size() - 1) instanceof Crossings last
        && last.size() + more <= Crossings.CAPACITY) {
      return last;
    }
    Crossings fresh = new Crossings();
    couplings.add(fresh);
    return fresh;
  }

  public boolean isFinite() {
    for (double[] array : List.of(scalars, gradient, curvature.entries())) {
      for (double value : array) {
        if (!Double.isFinite(value)) {
          return false;
        }
      }
    }
    return true;
  }

  /**
   * Estimates how far the ELBO falls short of the logarithm of the true integral. For a group that
   * is half the variance of its log weights, whose third and fourth Hermite terms are known.
   */
  public double shortfall() {
    return gaps().sum();
  }

  /**
   * Estimates the size of the error in that. Against quadrature, for binary and Poisson groups of a
   * few rows, the series misses a share that grows with a group's own gap, up to about a third.
   */
  public double shortfallError() {
    return gaps().map(gap -> gap * Math.min(0.35, 30 * gap)).sum();
  }

  private DoubleStream gaps() {
    int head = curvature.extent().head();
    return IntStream.range(0, skew.length)
        .mapToDouble(
            row -> {
              double variance = 1 / curvature.get(head + row, head + row);
              double third = skew[row] * variance * Math.sqrt(variance);
              double fourth = kurtosis[row] * variance * variance;
              // The series is no guide beyond about a nat.
              return variance > 0 ? Math.min(1, third * third / 12 + fourth * fourth / 48) : 0;
            });
  }

  /** Estimates the size of the error that the rows' own integrals leave in the value. */
  public double integralError() {
    return scalars[1];
  }

  /** Adds a multiple of another to this one, which it returns. The couplings are not scaled. */
  Totals add(double scale, Totals other) {
    couplings.addAll(other.couplings);
    List<double[]> own = arrays();
    List<double[]> others = other.arrays();
    for (int array = 0; array < own.size(); array++) {
      Cholesky.addScaled(own.get(array), scale, others.get(array), own.get(array).length);
    }
    return this;
  }

  /** Returns its own arrays, in which all its numbers are. */
  public List<double[]> arrays() {
    return List.of(scalars, gradient, curvature.entries(), skew, kurtosis);
  }
}
