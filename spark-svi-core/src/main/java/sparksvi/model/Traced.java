package sparksvi.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import sparksvi.internal.language.Step;

/** A step whose arguments are not yet numbered. It equals only itself. */
final class Traced implements Serializable {
  private static final long serialVersionUID = 1L;

  final Step step;
  final List<Traced> args;

  Traced(Step step, List<Traced> args) {
    this.step = step;
    this.args = args;
  }

  static Traced of(String op, Number... args) {
    return new Traced(Step.of(op, ""), Arrays.stream(args).map(Traced::of).toList());
  }

  static Traced of(Number value) {
    return (value instanceof Expr expr ? expr : Expr.constant(List.of(), value.doubleValue()))
        .traced;
  }
}
