package sparksvi.model.custom;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import sparksvi.math.RandomStream;

/** Compares a {@link RowModel}'s gradient with finite differences of its log joint. */
public final class GradientChecker {
  private static final int MAX_CHECKS_PER_VARIABLE = 200;
  private static final double RELATIVE_STEP = 1e-5;
  private static final double TOLERANCE = 1e-4;

  private GradientChecker() {}

  /**
   * Checks the gradient for one row, at a random point near the variables' starts. Of a large
   * variable it checks 200 elements. It needs no Spark.
   *
   * @return the largest relative error
   * @throws IllegalStateException naming the first element whose error exceeds 1e-4, or if the log
   *     joint is not finite or changes its draws
   */
  public static double check(RowModel model, double[] row, long seed) {
    Variable.requireSound(model, row.length);
    RandomStream random = RandomStream.of(seed);
    List<Variable> latents = new ArrayList<>(model.locals());
    int localCount = latents.size();
    latents.addAll(model.globals(row.length));
    List<Sample> samples = latents.stream().map(latent -> near(latent, random)).toList();
    DoubleSupplier logJoint =
        () ->
            model.logJoint(
                row.clone(),
                samples.subList(0, localCount),
                samples.subList(localCount, samples.size()));

    double scale = Math.abs(callTwice(logJoint, samples));
    List<double[]> claimed =
        samples.stream()
            .map(sample -> Arrays.stream(sample.gradient()).map(sum -> sum / 2).toArray())
            .toList();
    double worst = 0;
    for (int index = 0; index < samples.size(); index++) {
      double[] values = samples.get(index).values();
      for (int check = 0; check < Math.min(values.length, MAX_CHECKS_PER_VARIABLE); check++) {
        int k = values.length > MAX_CHECKS_PER_VARIABLE ? random.nextInt(values.length) : check;
        double step = RELATIVE_STEP * latents.get(index).room(values[k]);
        double expected = difference(logJoint, values, k, step);
        double rounding = 10 * Math.ulp(scale) / step;
        double error =
            Math.abs(claimed.get(index)[k] - expected)
                / (Math.abs(expected) + rounding / TOLERANCE);
        if (!(error <= TOLERANCE)) {
          throw new IllegalStateException(
              ("At %s[%d] = %s the model adds the derivative %s, but finite differences give %s."
                      + " Check the formula, and that it is added with +=.")
                  .formatted(
                      latents.get(index).name(), k, values[k], claimed.get(index)[k], expected));
        }
        worst = Math.max(worst, error);
      }
    }
    return worst;
  }

  /** A second call must double the gradient, which exposes one that is overwritten. */
  private static double callTwice(DoubleSupplier logJoint, List<Sample> samples) {
    Object[] drawn = samples.stream().map(sample -> sample.values().clone()).toArray();
    double value = logJoint.getAsDouble();
    if (!Double.isFinite(value)) {
      throw new IllegalStateException(
          "The log joint of this row is " + value + ". It must be finite for every draw.");
    }
    if (!Arrays.deepEquals(drawn, samples.stream().map(Sample::values).toArray())) {
      throw new IllegalStateException(
          "The log joint changes its draws, which other rows share. Work on a copy of values().");
    }
    return logJoint.getAsDouble();
  }

  private static double difference(DoubleSupplier logJoint, double[] values, int k, double step) {
    double value = values[k];
    values[k] = value + step;
    double above = logJoint.getAsDouble();
    values[k] = value - step;
    double below = logJoint.getAsDouble();
    values[k] = value;
    return (above - below) / (2 * step);
  }

  private static Sample near(Variable latent, RandomStream random) {
    Sample sample = new Sample(latent.size());
    Arrays.setAll(sample.values(), k -> latent.drawNearStart(random));
    return sample;
  }
}
