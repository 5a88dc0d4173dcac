package sparksvi.internal.formula;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import sparksvi.internal.Messages;

/**
 * A formula in the notation of R and lme4, with its terms expanded.
 *
 * @param response which is absent if the formula starts with '~', or has none
 * @param offsets what each {@code offset()} holds
 */
public record RegressionFormula(
    Expression whole,
    Optional<Expression> response,
    TermSet fixed,
    List<Expression> offsets,
    List<GroupTerm> groups) {
  /** Names that stand for a number, unless a column has them. */
  static final List<String> CONSTANTS = List.of("TRUE", "FALSE", "T", "F", "pi");

  /** The deepest that a variable's own arithmetic goes. */
  private static final int MOST_DEPTH = 100;

  /**
   * What varies between the groups that some columns name together.
   *
   * @param grouping its name in lme4, such as {@code b:a} for the inner groups of {@code a/b}
   */
  public record GroupTerm(
      Expression bar, TermSet terms, String grouping, List<String> columns, boolean isCorrelated) {}

  private record Nest(String name, List<String> columns) {}

  /**
   * Refuses a mistake in the text, and a name that is no column.
   *
   * @param available the data's columns
   * @param reserved those that '.' leaves out, as it does the response and the groups
   */
  public static RegressionFormula parse(
      String text, List<String> available, List<String> reserved) {
    Expression whole = FormulaParser.parse(text);
    boolean hasTilde = whole.isOperator("~");
    Expression right = hasTilde ? whole.args.get(whole.args.size() - 1) : whole;
    Optional<Expression> response =
        hasTilde && whole.args.size() == 2 ? Optional.of(whole.args.get(0)) : Optional.empty();
    response.ifPresent(side -> requireColumns(side, available));
    if (right.isOperator("|") || right.isOperator("||")) {
      throw right.mistake("a term of groups has no parentheses. Write it as in y ~ x + (1 | g).");
    }

    // Only an expansion finds the groups, which '.' must then leave out.
    TermAlgebra first = new TermAlgebra(List.of());
    first.expand(right);
    List<String> others = new ArrayList<>(available);
    others.removeAll(reserved);
    response.ifPresent(side -> others.removeAll(side.names()));
    for (Expression bar : first.bars) {
      requireColumns(bar.args.get(1), available);
      others.removeAll(bar.args.get(1).names());
    }
    TermAlgebra algebra = new TermAlgebra(others);
    TermSet fixed = algebra.expand(right);
    fixed.variables().forEach(variable -> requireColumns(variable, available));
    List<Expression> offsets = new ArrayList<>();
    for (Expression offset : algebra.offsets) {
      requireColumns(offset, available);
      offsets.add(new CallArguments(offset, "object").first());
    }
    List<GroupTerm> groups = new ArrayList<>();
    for (Expression bar : algebra.bars) {
      TermSet terms = varying(bar, others);
      terms.variables().forEach(variable -> requireColumns(variable, available));
      for (Nest nest : nests(bar.args.get(1))) {
        groups.add(new GroupTerm(bar, terms, nest.name, nest.columns, bar.isOperator("|")));
      }
    }
    return new RegressionFormula(whole, response, fixed, offsets, groups);
  }

  /** The variables of the terms, with those that vary by group. */
  public List<Expression> variables() {
    return Stream.concat(Stream.of(fixed), groups.stream().map(GroupTerm::terms))
        .flatMap(terms -> terms.used().stream())
        .toList();
  }

  public List<String> groupingColumns() {
    return groups.stream().flatMap(group -> group.columns.stream()).distinct().toList();
  }

  /** The names on the right side, which a prediction needs. A constant's may be among them. */
  public List<String> predictors() {
    Stream<String> names =
        Stream.concat(variables().stream(), offsets.stream())
            .flatMap(variable -> variable.names().stream());
    return Stream.concat(names, groupingColumns().stream()).distinct().toList();
  }

  /** The names on both sides. A constant's, such as {@code TRUE}, may be among them. */
  public List<String> columns() {
    return Stream.concat(
            response.stream().flatMap(side -> side.names().stream()), predictors().stream())
        .distinct()
        .toList();
  }

  @Override
  public String toString() {
    return whole.toString();
  }

  /** Says which of the columns was probably meant, as a sentence or two. */
  public static String advice(String unknown, List<String> available) {
    Optional<String> nearest =
        available.stream().min(Comparator.comparingInt(name -> distance(name, unknown)));
    return nearest
        .map(
            name ->
                "The nearest is %s%s."
                    .formatted(
                        Messages.quote(name),
                        distance(name, unknown) > unknown.length() / 2
                            ? ", among " + Messages.list(available)
                            : ""))
        .orElse("It has none.");
  }

  /** The edits between two names, whatever their case. The core has no library of text. */
  private static int distance(String first, String second) {
    String a = first.toLowerCase(Locale.ROOT);
    String b = second.toLowerCase(Locale.ROOT);
    int[] edits = new int[b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      int diagonal = 0;
      for (int j = 0; j <= b.length(); j++) {
        int above = edits[j];
        edits[j] =
            i == 0 || j == 0
                ? i + j
                : Math.min(
                    1 + Math.min(above, edits[j - 1]),
                    diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1));
        diagonal = above;
      }
    }
    return edits[b.length()];
  }

  private static void requireColumns(Expression variable, List<String> available) {
    if (variable.depth > MOST_DEPTH) {
      throw variable.mistake("a variable has too much arithmetic. Make it a column of the data.");
    }
    for (Expression name : variable.parts().filter(Expression::isName).toList()) {
      if (!available.contains(name.text) && !CONSTANTS.contains(name.text)) {
        throw name.mistake(
            "the data has no column %s. %s Correct the name, or add the column."
                .formatted(Messages.quote(name.text), advice(name.text, available)));
      }
    }
  }

  private static TermSet varying(Expression bar, List<String> others) {
    TermAlgebra algebra = new TermAlgebra(others);
    TermSet terms = algebra.expand(bar.args.get(0));
    if (!algebra.bars.isEmpty() || !algebra.offsets.isEmpty()) {
      throw bar.mistake("groups or an offset are left of a '|'. Add them on their own, with '+'.");
    } else if (!terms.hasIntercept() && terms.terms().isEmpty()) {
      throw bar.mistake("nothing is left of the '|' to vary by group. Write (1 | g) or (x | g).");
    }
    return terms;
  }

  /** The innermost come first. */
  private static List<Nest> nests(Expression written) {
    Expression groups = written.withoutParentheses();
    if (groups.isName()) {
      return List.of(new Nest(groups.text, List.of(groups.text)));
    } else if (groups.isFactorCall() && groups.args.size() == 1 && groups.args.get(0).isName()) {
      return List.of(new Nest(groups.toString(), groups.names()));
    } else if (!groups.isOperator("/") && !groups.isOperator(":")) {
      throw groups.mistake(
          "%s cannot name groups. Right of a '|', write a column, a:b or a/b."
              .formatted(Messages.quote(groups.toString())));
    }
    List<Nest> outer = nests(groups.args.get(0));
    List<Nest> inner = nests(groups.args.get(1));
    if (groups.isOperator(":")) {
      if (outer.size() > 1 || inner.size() > 1) {
        throw groups.mistake("a nesting is within a ':'. Write each term on its own.");
      }
      return List.of(new Nest(outer.get(0).name + ":" + inner.get(0).name, groups.names()));
    }
    Nest parent = outer.get(0);
    String within = parent.columns.size() > 1 ? "(" + parent.name + ")" : parent.name;
    Stream<Nest> children =
        inner.stream()
            .map(
                child ->
                    new Nest(
                        child.name + ":" + within,
                        Stream.concat(child.columns.stream(), parent.columns.stream()).toList()));
    return Stream.concat(children, outer.stream()).toList();
  }
}
