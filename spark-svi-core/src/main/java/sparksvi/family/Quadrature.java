package sparksvi.family;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * Integrals for the entropies that have no closed form: Gauss-Legendre rules between quantiles of
 * the given distributions, so that each is resolved however narrow it is. Good to about 1e-6.
 */
final class Quadrature {
  /** Receives a point of the rule and its weight. */
  interface Visitor {
    void visit(double x, double weight);
  }

  // The positive half of the eight-point rule on [-1, 1].
  private static final double[] NODES = {
    0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363
  };
  private static final double[] WEIGHTS = {
    0.362683783378362, 0.31370664587788727, 0.22238103445337448, 0.10122853629037626
  };

  /** The logits of the quantiles that bound the pieces, on either side of the median. */
  private static final double[] LOGITS = {0.5, 1.5, 3, 5, 7, 9, 12, 15, 19, 24};

  private static final int MOST_BISECTIONS = 64;

  private Quadrature() {}

  static void over(List<? extends Univariate<?>> distributions, Visitor visitor) {
    double[] edges = distributions.stream().flatMapToDouble(Quadrature::edges).sorted().toArray();
    for (int piece = 1; piece < edges.length; piece++) {
      double radius = (edges[piece] - edges[piece - 1]) / 2;
      double centre = edges[piece] - radius;
      for (int i = 0; i < NODES.length; i++) {
        visitor.visit(centre - radius * NODES[i], radius * WEIGHTS[i]);
        visitor.visit(centre + radius * NODES[i], radius * WEIGHTS[i]);
      }
    }
  }

  static double meanLogJacobian(Univariate<?> q) {
    return meanLogJacobian(q, List.of(q));
  }

  static double meanLogJacobian(Univariate<?> q, List<? extends Univariate<?>> parts) {
    double[] sum = {0};
    // The logit's Jacobian bends near 0 on a scale of 1, whatever the scale of q.
    List<Univariate<?>> resolved = new ArrayList<>(parts);
    resolved.add(new Normal(0, 4));
    over(resolved, (x, w) -> sum[0] += w * Math.exp(q.logDensity(x)) * q.link().logJacobian(x));
    return sum[0];
  }

  private static DoubleStream edges(Univariate<?> q) {
    return DoubleStream.of(LOGITS)
        .flatMap(logit -> DoubleStream.of(roughQuantile(q, -logit), roughQuantile(q, logit)));
  }

  /** Bisects in asinh x, which reaches every magnitude. An edge need not be exact. */
  private static double roughQuantile(Univariate<?> q, double logit) {
    double low = -700;
    double high = 700;
    double x = 0;
    for (int i = 0; i < MOST_BISECTIONS; i++) {
      double middle = (low + high) / 2;
      x = Math.sinh(middle);
      double probability = q.cumulative(x);
      double miss = Math.log(probability / (1 - probability)) - logit;
      if (Math.abs(miss) < 0.25) {
        break;
      } else if (miss < 0) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return x;
  }
}
