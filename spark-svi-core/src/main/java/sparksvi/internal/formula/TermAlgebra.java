package sparksvi.internal.formula;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import sparksvi.internal.Messages;
import sparksvi.internal.formula.Expression.Spelling;

/** Expands the operators of a formula's right side into terms, and sets aside what is no term. */
final class TermAlgebra {
  private static final int MOST_TERMS = 2000;

  /** One is a variable only in parentheses, since without them it takes in the terms before it. */
  private static final List<String> COMPARISONS = List.of("==", "!=", "<", ">", "<=", ">=", "&");

  final List<Expression> offsets = new ArrayList<>();

  /** Each is a '|' or a '||'. */
  final List<Expression> bars = new ArrayList<>();

  private final List<String> others;
  private final List<Expression> variables = new ArrayList<>();
  private final Map<String, Integer> places = new HashMap<>();
  private boolean hasIntercept = true;

  /** Where a part stands: in the sum, subtracted from it, or within an interaction. */
  private enum Standing {
    ADDED,
    REMOVED,
    CROSSED
  }

  /** The others are the columns that '.' stands for. */
  TermAlgebra(List<String> others) {
    this.others = others;
  }

  TermSet expand(Expression side) {
    List<BitSet> terms =
        terms(side, Standing.ADDED).stream()
            .sorted(Comparator.comparingInt(BitSet::cardinality))
            .toList();
    return new TermSet(hasIntercept, variables, terms);
  }

  private Set<BitSet> terms(Expression part, Standing standing) {
    Set<BitSet> terms = new LinkedHashSet<>();
    if (part.isCall("(")) {
      Expression inner = part.args.get(0);
      if (COMPARISONS.stream().noneMatch(inner::isOperator)) {
        return terms(inner, standing);
      }
      terms.add(single(inner));
    } else if (part.isOperator("|") || part.isOperator("||") || part.isCall("offset")) {
      if (standing != Standing.ADDED) {
        throw part.mistake(
            "%s is subtracted or in an interaction. Add it on its own, with '+'."
                .formatted(Messages.quote(part.toString())));
      }
      (part.isCall("offset") ? offsets : bars).add(part);
    } else if (part.spelling == Spelling.OPERATOR) {
      terms = operation(part, standing);
    } else if (part.spelling == Spelling.NUMBER) {
      if (standing == Standing.CROSSED || (part.number() != 0 && part.number() != 1)) {
        throw part.mistake(
            "the number %s stands as a term. Put arithmetic in I(), as in I(2 * x), and add 1 or 0 for an intercept or none."
                .formatted(part.text));
      }
      hasIntercept = (part.number() == 1) == (standing == Standing.ADDED);
    } else if (part.spelling == Spelling.TEXT) {
      throw part.mistake("a text stands as a term. Put a column's name in backquotes.");
    } else if (part.isName() && part.text.equals(".")) {
      for (String other : others) {
        terms.add(single(part.renamed(other)));
      }
    } else {
      terms.add(single(part));
    }
    return limited(terms, part);
  }

  private Set<BitSet> operation(Expression part, Standing standing) {
    Expression last = part.args.get(part.args.size() - 1);
    if (part.text.equals("+") || part.text.equals("-")) {
      Set<BitSet> terms =
          part.args.size() == 1 ? new LinkedHashSet<>() : terms(part.args.get(0), standing);
      if (part.text.equals("+")) {
        terms.addAll(terms(last, standing));
      } else {
        terms.removeAll(
            terms(last, standing == Standing.REMOVED ? Standing.ADDED : Standing.REMOVED));
      }
      return terms;
    } else if (part.text.equals("~")) {
      throw part.mistake("there is a second '~'. A formula has one, after its response.");
    } else if (!List.of("^", ":", "*", "/", "%in%").contains(part.text)) {
      throw part.mistake(
          "'%s' does not join terms. Put it in I(), as in I(x > 0).".formatted(part.text));
    }
    Set<BitSet> left = terms(part.args.get(0), Standing.CROSSED);
    if (part.text.equals("^")) {
      return power(left, last, part);
    }
    Set<BitSet> right = terms(last, Standing.CROSSED);
    Set<BitSet> terms = new LinkedHashSet<>();
    switch (part.text) {
      case ":" -> terms.addAll(cross(left, right, part));
      case "*" -> List.of(left, right, cross(left, right, part)).forEach(terms::addAll);
      case "/" -> List.of(left, cross(whole(left), right, part)).forEach(terms::addAll);
      default -> terms.addAll(cross(left, whole(right), part));
    }
    return terms;
  }

  private static Set<BitSet> power(Set<BitSet> base, Expression exponent, Expression part) {
    if (exponent.spelling != Spelling.NUMBER
        || exponent.number() < 1
        || exponent.number() != Math.rint(exponent.number())) {
      throw part.mistake(
          "'^' crosses terms, and needs a whole number from 1. For a power, write I(x^0.5).");
    }
    Set<BitSet> terms = base;
    // No product has more factors than the base has terms.
    for (int order = 1; order < Math.min(exponent.number(), base.size()); order++) {
      terms = cross(base, terms, part);
    }
    return terms;
  }

  private static Set<BitSet> cross(Set<BitSet> left, Set<BitSet> right, Expression part) {
    Set<BitSet> terms = new LinkedHashSet<>();
    for (BitSet first : left) {
      for (BitSet second : right) {
        BitSet both = (BitSet) first.clone();
        both.or(second);
        terms.add(both);
      }
      limited(terms, part);
    }
    return terms;
  }

  private static Set<BitSet> whole(Set<BitSet> terms) {
    BitSet all = new BitSet();
    terms.forEach(all::or);
    return terms.isEmpty() ? terms : Set.of(all);
  }

  private static Set<BitSet> limited(Set<BitSet> terms, Expression part) {
    if (terms.size() > MOST_TERMS) {
      throw part.mistake(
          "it grows to over %s. Ask for fewer interactions."
              .formatted(Messages.count(MOST_TERMS, "term")));
    }
    return terms;
  }

  private BitSet single(Expression variable) {
    int place = places.computeIfAbsent(variable.toString(), unused -> variables.size());
    if (place == variables.size()) {
      variables.add(variable);
    }
    BitSet term = new BitSet();
    term.set(place);
    return term;
  }
}
