package sparksvi.family;

import static sparksvi.internal.kernel.SpecialFunctions.digamma;
import static sparksvi.internal.kernel.SpecialFunctions.logGamma;
import static sparksvi.internal.kernel.SpecialFunctions.logSumExp;
import static sparksvi.internal.kernel.SpecialFunctions.trigamma;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import sparksvi.internal.kernel.MarsagliaTsang;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/**
 * The Dirichlet distribution, drawn as the logarithms of all K proportions. Its parameters are the
 * K concentrations. The linked entropy is that of the K - 1 log ratios, whose log Jacobian is the
 * sum of the K logarithms.
 */
public final class Dirichlet implements Family<Dirichlet> {
  private final double[] concentrations;
  private final double total;

  public Dirichlet(double... concentrations) {
    Require.atLeast("A Dirichlet's number of concentrations", 2, concentrations.length);
    this.concentrations = concentrations.clone();
    for (double concentration : this.concentrations) {
      Require.positive("Each of a Dirichlet's concentrations", concentration);
    }
    total = Arrays.stream(this.concentrations).sum();
  }

  public double[] mean() {
    return Arrays.stream(concentrations).map(concentration -> concentration / total).toArray();
  }

  /** Returns KL(this || other). */
  public double klDivergence(Dirichlet other) {
    Require.length("The other Dirichlet's concentrations", dimension(), other.concentrations);
    return linkedCrossEntropy(other) - linkedEntropy();
  }

  @Override
  public int dimension() {
    return concentrations.length;
  }

  @Override
  public Link link() {
    return Link.LOG;
  }

  @Override
  public double[] parameters() {
    return concentrations.clone();
  }

  @Override
  public List<Constraint> constraints() {
    return Collections.nCopies(dimension(), Constraint.CONCENTRATION);
  }

  @Override
  public Dirichlet withParameters(double... parameters) {
    return new Dirichlet(Require.length("This Dirichlet's parameters", dimension(), parameters));
  }

  @Override
  public double[] draw(RandomStream random) {
    double[] logs = new double[dimension()];
    Arrays.setAll(logs, k -> MarsagliaTsang.logDraw(concentrations[k], random));
    double logTotal = logSumExp(logs);
    Arrays.setAll(logs, k -> logs[k] - logTotal);
    return logs;
  }

  @Override
  public double entropy() {
    return linkedEntropy() + Arrays.stream(concentrations).map(this::meanLog).sum();
  }

  @Override
  public double linkedEntropy() {
    return linkedCrossEntropy(this);
  }

  @Override
  public double[] linkedEntropyGradient() {
    double shared = total * trigamma(total);
    return Arrays.stream(concentrations).map(alpha -> shared - alpha * trigamma(alpha)).toArray();
  }

  @Override
  public String toString() {
    return "Dirichlet" + Arrays.toString(concentrations);
  }

  private double meanLog(double concentration) {
    return digamma(concentration) - digamma(total);
  }

  private double linkedCrossEntropy(Dirichlet other) {
    double sum = -logGamma(other.total);
    for (int k = 0; k < dimension(); k++) {
      double alpha = other.concentrations[k];
      sum += logGamma(alpha) - alpha * meanLog(concentrations[k]);
    }
    return sum;
  }
}
