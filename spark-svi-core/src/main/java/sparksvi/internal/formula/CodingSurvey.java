package sparksvi.internal.formula;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.formula.RowSource.RowSummary;

/**
 * One pass that learns levels, centres and knots. A formula of plain numbers needs none, and only a
 * call within another, as in {@code poly(scale(x), 2)}, needs a second.
 *
 * <p>As in R, levels are those of the complete rows, and a statistic is of all the rows that have
 * its own columns.
 */
public final class CodingSurvey implements RowSummary<CodingSurvey> {
  private static final long serialVersionUID = 1L;

  private final Completeness rows;
  private final Map<String, ValueSketch> sketches = new LinkedHashMap<>();
  private final Map<String, LevelTally> tallies = new LinkedHashMap<>();
  private final transient List<Consumer<RowCells>> ofAllRows = new ArrayList<>();
  private final transient List<Consumer<RowCells>> ofCompleteRows = new ArrayList<>();

  /** The parts travel as text. */
  private CodingSurvey(Coding coding, List<String> parts) {
    rows = new Completeness(coding.columns());
    for (String text : parts) {
      Expression part = FormulaParser.parse(text);
      Optional<LearnedCall> call = LearnedCall.of(part);
      if (call.isPresent()) {
        ValueSketch sketch = new ValueSketch(call.get().needsPoints());
        ToDoubleFunction<RowCells> x = new RowArithmetic(coding).compile(call.get().argument());
        int[] columns = coding.places(call.get().argument().names());
        sketches.put(text, sketch);
        ofAllRows.add(
            row -> {
              double value = row.hasAll(columns) ? x.applyAsDouble(row) : Double.NaN;
              if (Double.isFinite(value)) {
                sketch.add(value);
              }
            });
      } else {
        LevelTally tally = new LevelTally();
        FactorVariable factor = FactorVariable.of(part, coding).orElseThrow();
        tallies.put(text, tally);
        ofCompleteRows.add(row -> tally.add(factor.value(row)));
      }
    }
  }

  /**
   * Learns all that some parts of a formula need. Their mistakes are refused before a row is read.
   *
   * @param variables of terms, which may be factors or splines
   * @param numbers parts that must each be one number, such as offsets
   */
  public static Coding learn(
      Coding blank, List<Expression> variables, List<Expression> numbers, RowSource source) {
    RowArithmetic arithmetic = new RowArithmetic(blank);
    numbers.forEach(arithmetic::compile);
    List<Expression> unlearned = new ArrayList<>();
    for (Expression variable : variables) {
      Optional<FactorVariable> factor = FactorVariable.of(variable, blank);
      if (factor.isEmpty()) {
        arithmetic.compile(ColumnBasis.of(variable).map(ColumnBasis::argument).orElse(variable));
      } else if (factor.get().levels().isEmpty()) {
        unlearned.add(variable);
      }
    }
    List.of(variables, numbers).stream()
        .flatMap(List::stream)
        .flatMap(Expression::parts)
        .filter(part -> LearnedCall.of(part).isPresent())
        .forEach(unlearned::add);

    Coding coding = blank;
    while (!unlearned.isEmpty()) {
      Map<String, Expression> ready = new LinkedHashMap<>();
      unlearned.stream()
          .filter(part -> part.parts().skip(1).noneMatch(unlearned::contains))
          .forEach(part -> ready.putIfAbsent(part.toString(), part));
      coding = extended(coding, ready, source);
      unlearned.removeIf(part -> ready.containsKey(part.toString()));
    }
    return coding;
  }

  private static Coding extended(Coding coding, Map<String, Expression> parts, RowSource source) {
    List<String> texts = List.copyOf(parts.keySet());
    CodingSurvey survey = source.summarize(() -> new CodingSurvey(coding, texts));
    survey.rows.requireSome();
    Map<String, List<Double>> numbers = new TreeMap<>(coding.numbers());
    Map<String, List<String>> levels = new TreeMap<>(coding.levels());
    parts.forEach(
        (text, part) -> {
          ValueSketch sketch = survey.sketches.get(text);
          LevelTally tally = survey.tallies.get(text);
          if (tally != null) {
            if (part.isName() && tally.isMostlyNumbers()) {
              throw numbersAsText(part, tally.words(), coding, source);
            }
            levels.put(text, tally.levels(part, FactorVariable.of(part, coding).orElseThrow()));
          } else if (sketch == null || sketch.count() == 0) {
            throw part.mistake(
                "%s is given no finite number in any row. Mend its argument."
                    .formatted(Messages.quote(text)));
          } else {
            numbers.put(text, LearnedCall.of(part).orElseThrow().learn(sketch));
          }
        });
    return new Coding(coding.columns(), coding.types(), numbers, levels);
  }

  private static BadInputException numbersAsText(
      Expression column, long words, Coding coding, RowSource source) {
    String quoted = Messages.quote(column.text);
    String orLevels = "or write factor(%s) if they are levels.".formatted(column);
    if (words > 0) {
      int place = coding.columns().indexOf(column.text);
      String fault =
          "It is numbers but for %s. Make those null and the column numeric, %s"
              .formatted(Messages.count(words, "cell"), orLevels);
      source.summarize(() -> new WordFinder(place, quoted, fault));
    }
    return column.mistake(
        "the column %s is numbers held as text. Write as.numeric(%s), %s"
            .formatted(quoted, column, orLevels));
  }

  /** Refuses the first cell of a column that is not a number, so that the error has its row. */
  private record WordFinder(int place, String quoted, String fault)
      implements RowSummary<WordFinder> {
    @Override
    public void add(RowCells row) {
      if (row.isComplete() && !RowArithmetic.isNumber(row.text(place))) {
        throw new BadInputException(
            "the column %s is %s. %s".formatted(quoted, Messages.quote(row.text(place)), fault));
      }
    }

    @Override
    public void merge(WordFinder later) {}
  }

  @Override
  public void add(RowCells row) {
    for (Consumer<RowCells> reader : ofAllRows) {
      reader.accept(row);
    }
    if (rows.count(row)) {
      for (Consumer<RowCells> reader : ofCompleteRows) {
        reader.accept(row);
      }
    }
  }

  @Override
  public void merge(CodingSurvey later) {
    rows.merge(later.rows);
    later.sketches.forEach((text, other) -> requireNonNull(sketches.get(text)).merge(other));
    later.tallies.forEach((text, other) -> requireNonNull(tallies.get(text)).merge(other));
  }
}
