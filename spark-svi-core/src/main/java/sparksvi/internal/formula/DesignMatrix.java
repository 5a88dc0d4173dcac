package sparksvi.internal.formula;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import sparksvi.internal.Messages;
import sparksvi.internal.formula.ColumnBasis.BasisValues;

/**
 * Codes rows as R's {@code model.matrix} does with treatment contrasts, and names the columns as it
 * does. It holds the entries of the last row that it read, and serves one thread.
 */
public final class DesignMatrix {
  public static final String INTERCEPT = "(Intercept)";

  private static final int MOST_COLUMNS = 2000;

  private final boolean hasIntercept;
  private final List<CodedVariable> variables = new ArrayList<>();
  private final List<CodedTerm> terms = new ArrayList<>();
  private final List<DesignColumn> columns = new ArrayList<>();
  private final int[] indices;
  private final double[] values;
  private int size;

  /**
   * A column, under the name of its coefficient.
   *
   * @param term its label, such as {@code a:b}
   * @param isDense whether its term has no factor, so that every row has an entry for it
   * @param isIndicator whether its term has only factors, so that it is 0 or 1
   */
  public record DesignColumn(String name, String term, boolean isDense, boolean isIndicator) {}

  /** A variable in the current row: a factor's level, or else a value for each suffix. */
  private static final class CodedVariable {
    final String name;
    final List<String> suffixes;
    final boolean isFactor;
    final double[] values;
    final Consumer<RowCells> reader;
    int level;

    CodedVariable(Expression variable, Coding coding) {
      name = variable.toString();
      Optional<FactorVariable> factor = FactorVariable.of(variable, coding);
      Optional<ColumnBasis> basis = ColumnBasis.of(variable);
      int width = basis.map(ColumnBasis::width).orElse(1);
      isFactor = factor.isPresent();
      values = new double[width];
      suffixes =
          factor
              .map(FactorVariable::levels)
              .orElse(
                  IntStream.rangeClosed(1, width).mapToObj(k -> width == 1 ? "" : "" + k).toList());
      if (factor.isPresent()) {
        FactorVariable levels = factor.get();
        reader = row -> level = levels.level(row);
        return;
      }
      ToDoubleFunction<RowCells> x =
          new RowArithmetic(coding).finite(basis.map(ColumnBasis::argument).orElse(variable));
      double[] learned =
          coding.numbers().getOrDefault(name, List.of()).stream().mapToDouble(d -> d).toArray();
      BasisValues spread =
          basis.map(each -> each.with(learned)).orElse((value, into) -> into[0] = value);
      reader = row -> spread.at(x.applyAsDouble(row), values);
    }
  }

  /** A variable within a term, where a factor may leave out its first level. */
  private record TermPart(CodedVariable variable, int skipped, int stride) {}

  /** The first of its parts varies fastest among its columns. */
  private record CodedTerm(int first, List<TermPart> parts) {}

  public DesignMatrix(TermSet set, Coding coding) {
    hasIntercept = set.hasIntercept();
    if (hasIntercept) {
      columns.add(new DesignColumn(INTERCEPT, INTERCEPT, true, true));
    }
    List<Expression> used = set.used();
    used.forEach(variable -> variables.add(new CodedVariable(variable, coding)));
    // With no intercept, the first factor stands in for it with all its levels.
    boolean lacksBaseline = !hasIntercept;
    for (BitSet term : set.terms()) {
      List<TermPart> parts = new ArrayList<>();
      int width = 1;
      for (int place : term.stream().toArray()) {
        Expression written = set.variables().get(place);
        CodedVariable variable = variables.get(used.indexOf(written));
        boolean isContrast = variable.isFactor && !lacksBaseline && hasMargin(set, term, place);
        lacksBaseline &= !variable.isFactor;
        parts.add(new TermPart(variable, isContrast ? 1 : 0, width));
        width *= variable.suffixes.size() - (isContrast ? 1 : 0);
        if (columns.size() + width > MOST_COLUMNS) {
          throw written.mistake(
              "the term %s takes the design past %s. Use fewer interactions, or fit a factor as groups, with (1 | g)."
                  .formatted(
                      Messages.quote(set.label(term)), Messages.count(MOST_COLUMNS, "column")));
        }
      }
      terms.add(new CodedTerm(columns.size(), parts));
      name(set.label(term), parts, width);
    }
    indices = new int[columns.size()];
    values = new double[columns.size()];
  }

  /** Whether the term without this variable is empty, or lies within an earlier term. */
  private static boolean hasMargin(TermSet set, BitSet term, int variable) {
    BitSet rest = (BitSet) term.clone();
    rest.clear(variable);
    return rest.isEmpty()
        || set.terms().subList(0, set.terms().indexOf(term)).stream()
            .anyMatch(earlier -> rest.stream().allMatch(earlier::get));
  }

  private void name(String term, List<TermPart> parts, int width) {
    long factors = parts.stream().filter(part -> part.variable.isFactor).count();
    for (int column = 0; column < width; column++) {
      List<String> names = new ArrayList<>();
      for (TermPart part : parts) {
        List<String> suffixes = part.variable.suffixes;
        int own = column / part.stride % (suffixes.size() - part.skipped);
        names.add(part.variable.name + suffixes.get(part.skipped + own));
      }
      columns.add(
          new DesignColumn(String.join(":", names), term, factors == 0, factors == parts.size()));
    }
  }

  public List<DesignColumn> columns() {
    return columns;
  }

  public boolean hasIntercept() {
    return hasIntercept;
  }

  /** Codes a row that has all the columns of the terms. */
  public void read(RowCells row) {
    for (CodedVariable variable : variables) {
      variable.reader.accept(row);
    }
    size = 0;
    if (hasIntercept) {
      add(0, 1);
    }
    for (CodedTerm term : terms) {
      multiply(term.parts, term.parts.size() - 1, term.first, 1);
    }
  }

  /** The number of the row's entries. Their columns rise, and the other columns are 0. */
  public int size() {
    return size;
  }

  public int index(int entry) {
    return indices[entry];
  }

  public double value(int entry) {
    return values[entry];
  }

  private void multiply(List<TermPart> parts, int last, int column, double product) {
    if (last < 0) {
      add(column, product);
      return;
    }
    TermPart part = parts.get(last);
    CodedVariable variable = part.variable;
    if (!variable.isFactor) {
      for (int k = 0; k < variable.values.length; k++) {
        multiply(parts, last - 1, column + k * part.stride, product * variable.values[k]);
      }
    } else if (variable.level >= part.skipped) {
      multiply(parts, last - 1, column + (variable.level - part.skipped) * part.stride, product);
    }
  }

  private void add(int column, double value) {
    indices[size] = column;
    values[size++] = value;
  }
}
