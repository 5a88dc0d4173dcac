package sparksvi.optim;

import sparksvi.internal.kernel.Require;

/**
 * The step size of Kucukelbir et al., which the G-REP, RSVI and pathwise papers all use. Step n is
 * {@code eta n^(-1/2 + 1e-16) g / (1 + sqrt(s))}, after {@code s = 0.1 g^2 + 0.9 s} from s = 0.
 *
 * <p>A gradient enters its own divisor, which trims the rare large ones. That makes the rule
 * robust, but where the noise is skewed it settles a little off the optimum; more draws a step
 * bring it nearer.
 */
public record AdaptiveStep(double eta) implements StepRule {
  private static final double DECAY = -0.5 + 1e-16;
  private static final double NEWEST_WEIGHT = 0.1;

  public AdaptiveStep {
    Require.positive("The step size", eta);
  }

  @Override
  public Run start(int size) {
    return new Run() {
      private final double[] meanSquare = new double[size];
      private long steps;

      @Override
      public double[] step(double[] gradient) {
        Require.length("The gradient", size, gradient);
        steps++;
        double rate = eta * Math.pow((double) steps, DECAY);
        double[] step = new double[size];
        for (int i = 0; i < size; i++) {
          meanSquare[i] += NEWEST_WEIGHT * (gradient[i] * gradient[i] - meanSquare[i]);
          step[i] = rate * gradient[i] / (1 + Math.sqrt(meanSquare[i]));
        }
        return step;
      }
    };
  }
}
