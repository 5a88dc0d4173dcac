package sparksvi.internal.formula;

import java.util.List;
import java.util.Optional;

/** A call whose meaning depends on how the training rows' values of its argument are spread. */
interface LearnedCall {
  Expression argument();

  /** Whether it needs more than the moments and the ends. */
  boolean needsPoints();

  /** Returns what the {@link Coding} keeps for it. */
  List<Double> learn(ValueSketch values);

  static Optional<LearnedCall> of(Expression call) {
    return ColumnStatistic.isOne(call)
        ? Optional.of(new ColumnStatistic(call))
        : ColumnBasis.of(call).map(basis -> basis);
  }
}
