package sparksvi.internal.formula;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import sparksvi.internal.Messages;
import sparksvi.internal.formula.Expression.Spelling;

/** A call's arguments, matched to its function's parameters by name and then by position. */
final class CallArguments {
  private final Expression call;
  private final List<String> parameters;
  private final Map<String, Expression> given = new HashMap<>();

  CallArguments(Expression call, String... names) {
    this.call = call;
    parameters = List.of(names);
    Deque<Expression> unnamed = new ArrayDeque<>();
    for (Expression arg : call.args) {
      if (arg.spelling != Spelling.ARGUMENT) {
        unnamed.add(arg);
      } else if (!parameters.contains(arg.text) || given.put(arg.text, arg.args.get(0)) != null) {
        throw arg.mistake(
            "%s() cannot take %s here. Give it %s, each at most once."
                .formatted(call.text, Messages.quote(arg.text), Messages.list(parameters)));
      }
    }
    for (String name : parameters) {
      if (!given.containsKey(name) && !unnamed.isEmpty()) {
        given.put(name, unnamed.remove());
      }
    }
    if (!unnamed.isEmpty()) {
      throw unnamed
          .element()
          .mistake(
              "%s() has too many arguments. Give it only %s."
                  .formatted(call.text, Messages.list(parameters)));
    }
  }

  Expression first() {
    return required(parameters.get(0));
  }

  Expression required(String name) {
    return find(name)
        .orElseThrow(
            () ->
                call.mistake(
                    "%s() lacks its argument '%s'. Give it one.".formatted(call.text, name)));
  }

  Optional<Expression> find(String name) {
    return Optional.ofNullable(given.get(name));
  }

  /** Returns the elements of {@code c(...)}, or the one value. */
  static List<Expression> elements(Expression list) {
    return list.isCall("c") ? list.args : List.of(list);
  }

  boolean isOn(String name, boolean usual) {
    return find(name).map(value -> RowArithmetic.constant(value) != 0).orElse(usual);
  }

  int whole(String name, int usual, int least, int most) {
    double value = find(name).map(RowArithmetic::constant).orElse((double) usual);
    if (value != Math.rint(value) || value < least || value > most) {
      throw find(name)
          .orElse(call)
          .mistake(
              "%s() has the %s %s. Give it a whole number from %d to %d."
                  .formatted(call.text, name, Messages.number(value), least, most));
    }
    return (int) value;
  }

  /** In rising order. */
  Optional<double[]> numbers(String name) {
    return find(name)
        .map(
            list ->
                elements(list).stream().mapToDouble(RowArithmetic::constant).sorted().toArray());
  }
}
