package sparksvi.inference;

import java.util.Arrays;
import java.util.List;
import sparksvi.BadInputException;
import sparksvi.family.Link;

/** A term of the log joint and its arguments, which it takes on the link scale or as values. */
record Term(LogDensity density, List<Latent<?>> arguments, boolean linked) {
  private static final int MOST_SHOWN = 8;

  /**
   * Returns the term's value and adds its gradient to {@code slopes}. Both arrays have a row for
   * each latent of the problem, on the link scale.
   */
  double evaluate(double[][] points, double[][] slopes) {
    double[] point = gather(points);
    double[] gradient = new double[point.length];
    double value = density.evaluate(point, gradient);
    if (!Double.isFinite(value + Arrays.stream(gradient).sum())) {
      throw notFinite(value, gather(points), gradient);
    }
    int next = 0;
    for (Latent<?> latent : arguments) {
      Link link = link(latent);
      double[] x = points[latent.index];
      for (int i = 0; i < x.length; i++) {
        slopes[latent.index][i] += gradient[next++] * Math.exp(link.logJacobian(x[i]));
      }
    }
    return value;
  }

  private double[] gather(double[][] points) {
    return arguments.stream()
        .flatMapToDouble(latent -> Arrays.stream(points[latent.index]).map(link(latent)::inverse))
        .toArray();
  }

  /** The link between a latent's draws and what this term takes. */
  private Link link(Latent<?> latent) {
    return linked ? Link.IDENTITY : latent.start.link();
  }

  private BadInputException notFinite(double value, double[] point, double[] gradient) {
    boolean mayRound = arguments.stream().anyMatch(latent -> link(latent) != Link.IDENTITY);
    return new BadInputException(
        "The term of %s is %s with gradient %s at %s, but both must be finite wherever the posterior can draw%s"
            .formatted(
                arguments,
                value,
                abridged(gradient),
                abridged(point),
                mayRound ? "; if a value has rounded to 0 or 1, use Problem.linkedTerm" : ""));
  }

  private static String abridged(double[] values) {
    return values.length <= MOST_SHOWN
        ? Arrays.toString(values)
        : Arrays.toString(Arrays.copyOf(values, MOST_SHOWN)).replace("]", ", ...]");
  }
}
