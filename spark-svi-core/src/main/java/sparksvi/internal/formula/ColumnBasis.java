package sparksvi.internal.formula;

import java.util.List;
import java.util.Optional;

/** A call that makes several columns of one number: a spline or a polynomial. */
interface ColumnBasis extends LearnedCall {
  List<String> FUNCTIONS = List.of("ns", "bs", "s", "poly");

  int width();

  /** The result serves one thread. */
  BasisValues with(double[] learned);

  /** Writes the columns' values at a number. */
  interface BasisValues {
    void at(double x, double[] values);
  }

  static Optional<ColumnBasis> of(Expression call) {
    if (FUNCTIONS.stream().noneMatch(call::isCall)) {
      return Optional.empty();
    }
    return Optional.of(call.isCall("poly") ? new PolynomialBasis(call) : new SplineBasis(call));
  }
}
