package sparksvi.internal.formula;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;

/** A variable with levels: text, a truth, or a call of {@code factor()}. It serves one thread. */
public final class FactorVariable {
  private static final List<String> TRUTHS = List.of("FALSE", "TRUE");

  private final Expression variable;
  private final Function<RowCells, Object> value;

  /** The levels that the formula lists, and the baselines that it asks for, innermost first. */
  private final List<String> listed = new ArrayList<>();

  private final List<Expression> baselines = new ArrayList<>();

  /** Empty until they are learned. */
  private final List<String> levels;

  /** By value, which saves spelling a number for each row. */
  private final Map<Object, Integer> places = new HashMap<>();

  private FactorVariable(Expression variable, Coding coding) {
    this.variable = variable;
    Expression inner = variable;
    while (inner.isFactorCall()) {
      boolean isRelevel = inner.isCall("relevel");
      CallArguments args = new CallArguments(inner, "x", isRelevel ? "ref" : "levels");
      if (isRelevel) {
        baselines.add(0, args.required("ref"));
      } else if (listed.isEmpty()) {
        args.find("levels").stream()
            .flatMap(list -> CallArguments.elements(list).stream())
            .map(RowArithmetic::label)
            .forEach(listed::add);
      }
      inner = args.first();
    }
    RowArithmetic arithmetic = new RowArithmetic(coding);
    value = arithmetic.value(inner);
    levels =
        arithmetic.isLogical(variable)
            ? TRUTHS
            : coding.levels().getOrDefault(variable.toString(), List.of());
  }

  /** Is empty for a variable of numbers. */
  public static Optional<FactorVariable> of(Expression variable, Coding coding) {
    return variable.isFactorCall()
            || coding.isColumn(variable, ColumnType.TEXT)
            || new RowArithmetic(coding).isLogical(variable)
        ? Optional.of(new FactorVariable(variable, coding))
        : Optional.empty();
  }

  public List<String> levels() {
    return levels;
  }

  Object value(RowCells row) {
    return value.apply(row);
  }

  /** Refuses a level that the training rows did not have. */
  public int level(RowCells row) {
    Object own = value(row);
    Integer known = places.get(own);
    if (known == null) {
      String label = RowCells.label(own);
      known = levels.indexOf(label);
      if (known < 0) {
        throw new BadInputException(
            "%s is %s, a level that the fit never saw. It knows %s. Drop such rows, or fit it as groups, with (1 | %s)."
                .formatted(name(), Messages.quote(label), Messages.list(levels), column()));
      }
      places.put(own, known);
    }
    return known;
  }

  /** Puts the values that the rows have in order, as levels. */
  List<String> order(Collection<Object> values) {
    Comparator<Object> order =
        Comparator.<Object>comparingDouble(each -> each instanceof Number n ? n.doubleValue() : 0)
            .thenComparing(RowCells::label, LevelOrder.ENGLISH);
    List<String> found =
        new ArrayList<>(values.stream().sorted(order).map(RowCells::label).distinct().toList());
    if (!listed.isEmpty()) {
      List<String> unlisted = found.stream().filter(level -> !listed.contains(level)).toList();
      if (!unlisted.isEmpty()) {
        throw variable.mistake(
            "the levels leave out %s. List them too, or drop their rows."
                .formatted(Messages.list(unlisted)));
      }
      found.sort(Comparator.comparingInt(listed::indexOf));
    }
    for (Expression baseline : baselines) {
      // As in R, a number is a place among the levels.
      boolean isPlace = baseline.spelling == Expression.Spelling.NUMBER;
      int place =
          isPlace ? (int) baseline.number() - 1 : found.indexOf(RowArithmetic.label(baseline));
      if (place < 0 || place >= found.size()) {
        throw baseline.mistake(
            "there is no level %s. Choose among %s, in double quotes."
                .formatted(Messages.quote(baseline.text), Messages.list(found)));
      }
      found.add(0, found.remove(place));
    }
    return found;
  }

  String name() {
    return Messages.quote(variable.isName() ? variable.text : variable.toString());
  }

  /** The column to suggest for groups. */
  String column() {
    return variable.parts().filter(Expression::isName).findFirst().orElse(variable).toString();
  }
}
