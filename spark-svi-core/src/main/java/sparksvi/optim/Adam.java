package sparksvi.optim;

import sparksvi.BadInputException;
import sparksvi.internal.kernel.Require;

/**
 * The rule of Kingma and Ba, "Adam: A Method for Stochastic Optimization".
 *
 * @param beta1 the decay of the gradient's running mean
 * @param beta2 the decay of its running mean square
 */
public record Adam(double learningRate, double beta1, double beta2) implements StepRule {
  private static final double EPSILON = 1e-8;

  public Adam {
    Require.positive("Adam's learning rate", learningRate);
    if (!(beta1 >= 0 && beta1 < 1 && beta2 >= 0 && beta2 < 1)) {
      throw new BadInputException(
          "Adam's beta1 and beta2 must lie in [0, 1), but are " + beta1 + " and " + beta2);
    }
  }

  /** Takes the usual decays, 0.9 and 0.999. */
  public Adam(double learningRate) {
    this(learningRate, 0.9, 0.999);
  }

  @Override
  public Run start(int size) {
    return new Run() {
      private final double[] mean = new double[size];
      private final double[] meanSquare = new double[size];

      // The weight that each running mean still gives to its starting value of zero.
      private double unseen1 = 1;
      private double unseen2 = 1;

      @Override
      public double[] step(double[] gradient) {
        Require.length("The gradient", size, gradient);
        unseen1 *= beta1;
        unseen2 *= beta2;
        double[] step = new double[size];
        for (int i = 0; i < size; i++) {
          mean[i] += (1 - beta1) * (gradient[i] - mean[i]);
          meanSquare[i] += (1 - beta2) * (gradient[i] * gradient[i] - meanSquare[i]);
          double spread = Math.sqrt(meanSquare[i] / (1 - unseen2)) + EPSILON;
          step[i] = learningRate * mean[i] / (1 - unseen1) / spread;
        }
        return step;
      }
    };
  }
}
