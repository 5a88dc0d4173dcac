package sparksvi.internal.mixed;

import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.formula.Coding;
import sparksvi.internal.formula.ColumnType;
import sparksvi.internal.formula.DesignMatrix;
import sparksvi.internal.formula.Expression;
import sparksvi.internal.formula.FactorVariable;
import sparksvi.internal.formula.RegressionFormula;
import sparksvi.internal.formula.RowArithmetic;
import sparksvi.internal.formula.RowCells;

/**
 * A row as the formula sees it, on the user's scales. It holds the last one that it read, refuses
 * what does not suit the family, and serves one thread.
 */
final class MixedRow {
  /** A proportion that was rounded may be so far from a whole number of successes. */
  private static final double ROUNDING = 0.1;

  private static final double WHOLE = 1e-8;

  final RegressionFormula formula;
  final DesignMatrix fixed;
  final List<DesignMatrix> groups;
  double offset;
  double weight;

  /** The response, or for {@code cbind} the share of successes. */
  double value;

  /** Those of {@code cbind}, and otherwise 1. */
  double trials;

  private final MixedFamily family;
  private final String subject;

  /** The column of a response that is text but must be numbers, or -1. */
  private final int textPlace;

  private final List<ToDoubleFunction<RowCells>> offsets;
  private final ToDoubleFunction<RowCells> response;
  private final @Nullable ToDoubleFunction<RowCells> failures;
  private final String weightCol;
  private final int weightPlace;

  MixedRow(MixedRequest request, Coding coding) {
    formula = request.parse();
    family = request.family();
    fixed = new DesignMatrix(formula.fixed(), coding);
    groups = formula.groups().stream().map(each -> new DesignMatrix(each.terms(), coding)).toList();
    RowArithmetic arithmetic = new RowArithmetic(coding);
    offsets = formula.offsets().stream().map(arithmetic::finite).toList();
    weightCol = request.weightCol();
    weightPlace = request.hasWeights() ? coding.columns().indexOf(weightCol) : -1;

    Expression left = formula.response().orElseThrow();
    subject = "the response " + Messages.quote(left.isName() ? left.text() : left.toString());
    Optional<FactorVariable> factor = factor(request, left, coding);
    boolean isText = factor.isEmpty() && coding.isColumn(left, ColumnType.TEXT);
    textPlace = isText ? coding.columns().indexOf(left.text()) : -1;
    List<Expression> numbers = numbers(left);
    failures = numbers.size() == 2 ? arithmetic.finite(numbers.get(1)) : null;
    response = factor.isPresent() ? factor.get()::level : arithmetic.finite(numbers.get(0));
    List<String> levels = factor.map(FactorVariable::levels).orElse(List.of());
    if (levels.size() > 2) {
      throw left.mistake(
          "%s has %s, %s, and the family binomial takes two. Say which is a success, as in I(%s == \"%s\")."
              .formatted(
                  subject,
                  Messages.count(levels.size(), "level"),
                  Messages.list(levels),
                  left,
                  Messages.onOneLine(levels.get(levels.size() - 1))));
    }
  }

  /** A response with levels, of which the second is a success. */
  static Optional<FactorVariable> factor(MixedRequest request, Expression left, Coding coding) {
    return request.family() == MixedFamily.BINOMIAL
        ? FactorVariable.of(left, coding)
        : Optional.empty();
  }

  /** The one or two numbers of any other response. */
  static List<Expression> numbers(Expression left) {
    if (left.isCall("cbind") && left.args().size() != 2) {
      throw left.mistake("cbind() needs two counts. Write cbind(successes, failures).");
    }
    return left.isCall("cbind") ? left.args() : List.of(left);
  }

  boolean hasTwoCounts() {
    return failures != null;
  }

  void readPredictors(RowCells row) {
    fixed.read(row);
    for (DesignMatrix group : groups) {
      group.read(row);
    }
    offset = 0;
    for (ToDoubleFunction<RowCells> each : offsets) {
      offset += each.applyAsDouble(row);
    }
  }

  /** A weight that is missing is 1. */
  void readWeight(RowCells row) {
    weight = weightPlace < 0 || row.isMissing(weightPlace) ? 1 : row.number(weightPlace);
    if (weight < 0 || Double.isInfinite(weight)) {
      throw new BadInputException(
          "the weight %s is %s. Give each row a finite weight of 0 or more."
              .formatted(Messages.quote(weightCol), Messages.number(weight)));
    }
  }

  void readResponse(RowCells row) {
    trials = 1;
    if (textPlace >= 0 && !RowArithmetic.isNumber(row.text(textPlace))) {
      throw new BadInputException(
          "%s is %s, and the family %s needs a number. If it has two levels, choose the family binomial. Otherwise mend the cell, or make it null."
              .formatted(subject, Messages.quote(row.text(textPlace)), family.label()));
    }
    value = response.applyAsDouble(row);
    if (failures != null) {
      String remedy = "Its successes and failures must each be a whole number from 0.";
      double successes = count(value, " has the count ", remedy);
      trials = successes + count(failures.applyAsDouble(row), " has the count ", remedy);
      value = trials == 0 ? 0 : successes / trials;
    } else if (family.isOfCounts()) {
      value =
          count(
              value,
              " is ",
              "A family of counts needs a whole number from 0. For a rate, fit the count with offset(log(exposure)).");
    } else if (family == MixedFamily.BINOMIAL && value != 0 && value != 1) {
      requireProportion();
    }
  }

  /** Whether the response is a share of as many trials as the weight. */
  boolean isProportion() {
    return family == MixedFamily.BINOMIAL && failures == null && value != 0 && value != 1;
  }

  boolean hasWholeWeight() {
    return isWhole(weight);
  }

  private void requireProportion() {
    if (value < 0 || value > 1 || weightPlace < 0) {
      throw new BadInputException(
          "%s is %s, and the family binomial needs 0 or 1. For counts write cbind(successes, failures), or give a proportion its trials as weights."
              .formatted(subject, Messages.number(value)));
    } else if (!hasWholeWeight()
        || Math.abs(value * weight - Math.rint(value * weight)) > ROUNDING) {
      throw new BadInputException(
          "%s is %s of %s trials, which is no whole number of successes. Let the weights be the trials, or write cbind(successes, failures)."
              .formatted(subject, Messages.number(value), Messages.number(weight)));
    }
  }

  private double count(double number, String verb, String remedy) {
    if (!isWhole(number) || Math.rint(number) < 0) {
      throw new BadInputException(subject + verb + Messages.number(number) + ". " + remedy);
    }
    return Math.rint(number);
  }

  private static boolean isWhole(double number) {
    return Math.abs(number - Math.rint(number)) <= WHOLE;
  }
}
