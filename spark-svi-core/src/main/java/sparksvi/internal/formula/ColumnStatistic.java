package sparksvi.internal.formula;

import java.util.List;
import java.util.Optional;
import sparksvi.internal.Messages;

/** A number that sums up a column, or the two by which {@code scale()} standardizes it. */
final class ColumnStatistic implements LearnedCall {
  static final List<String> FUNCTIONS = List.of("scale", "mean", "sd", "median", "min", "max");

  private final Expression call;
  private final CallArguments args;

  ColumnStatistic(Expression call) {
    this.call = call;
    args =
        call.isCall("scale")
            ? new CallArguments(call, "x", "center", "scale")
            : new CallArguments(call, "x", "na.rm");
    if (args.find("na.rm").filter(flag -> !isFlag(flag)).isPresent()) {
      throw call.mistake(
          "%s() sums up one column, and is given two values. For each row's, write pmin() or pmax()."
              .formatted(call.text));
    }
  }

  static boolean isOne(Expression call) {
    return FUNCTIONS.stream().anyMatch(call::isCall);
  }

  @Override
  public Expression argument() {
    return args.first();
  }

  @Override
  public boolean needsPoints() {
    return call.isCall("median");
  }

  @Override
  public List<Double> learn(ValueSketch values) {
    return switch (call.text) {
      case "mean" -> List.of(values.mean());
      case "sd" -> List.of(values.spreadAbout(values.mean()));
      case "min" -> List.of(values.least());
      case "max" -> List.of(values.most());
      case "median" ->
          List.of(values.quantiles(new double[] {0.5}, values.least(), values.most())[0]);
      default -> standardizing(values);
    };
  }

  private List<Double> standardizing(ValueSketch values) {
    double centre = number("center").orElse(args.isOn("center", true) ? values.mean() : 0);
    double scale =
        number("scale").orElse(args.isOn("scale", true) ? values.spreadAbout(centre) : 1);
    if (scale == 0 || !Double.isFinite(scale)) {
      throw call.mistake(
          "%s has no spread to scale by. Remove the term."
              .formatted(Messages.quote(argument().toString())));
    }
    return List.of(centre, scale);
  }

  private Optional<Double> number(String name) {
    return args.find(name).filter(value -> !isFlag(value)).map(RowArithmetic::constant);
  }

  private static boolean isFlag(Expression value) {
    return value.toString().matches("T|F|TRUE|FALSE");
  }
}
