package sparksvi.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.io.function.IOSupplier;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;
import sparksvi.BadInputException;
import sparksvi.internal.formula.Expression;
import sparksvi.internal.formula.RegressionFormula;
import sparksvi.internal.formula.RowCells;
import sparksvi.internal.io.records.CellType;
import sparksvi.internal.io.records.TypedRecords.ColumnChoice;
import sparksvi.internal.io.records.TypedTable;
import sparksvi.internal.mixed.MixedEncoder;
import sparksvi.internal.mixed.MixedEncoder.RowUse;
import sparksvi.internal.mixed.MixedPlan;
import sparksvi.ml.FittedMixedModel;

/** Reads from {@code --input} the columns that a formula needs, each as its use demands. */
final class FormulaInput {
  private static final Set<String> FLAGS =
      Set.of("--format", "--limit", "--encoding", "--decimal", "--delimiter", "--quote", "--sheet");
  private static final Pattern NAME = Pattern.compile("`([^`]++)`|\\p{L}[\\p{L}\\p{M}\\p{N}._]*+");

  private final InputOptions input;

  /** Refuses the flags of a matrix, but for these. */
  FormulaInput(InputOptions input, String... alsoAllowed) {
    this.input = input;
    Set<String> allowed = new HashSet<>(FLAGS);
    allowed.addAll(List.of(alsoAllowed));
    input.allowOnly(allowed);
  }

  /** Reads the rows of a fit. The name of the weights may be empty. */
  TypedTable forFit(SparkSession spark, String formula, String weights) {
    return read(
        spark,
        formula,
        header -> {
          Map<String, CellType> columns =
              uses(RegressionFormula.parse(formula, header, List.of(weights)), header);
          if (!weights.isEmpty()) {
            columns.put(weights, CellType.NUMBER);
          }
          return columns;
        });
  }

  /** Reads new rows with the types that the fit's had, whatever their own cells suggest. */
  TypedTable forModel(SparkSession spark, FittedMixedModel model, boolean withResponse) {
    Map<String, String> kinds = model.inputColumns();
    List<String> names = List.copyOf(kinds.keySet());
    RegressionFormula formula = model.mixedFit().plan().request().parse();
    Map<String, CellType> uses = uses(formula, names);
    Map<String, CellType> columns = new LinkedHashMap<>();
    kinds.forEach(
        (name, kind) ->
            columns.put(name, uses.get(name) == CellType.ID ? CellType.ID : cellType(kind)));
    return read(
        spark,
        model.getFormula(),
        header -> {
          Map<String, CellType> wanted = new LinkedHashMap<>(columns);
          if (!withResponse) {
            // Weights and cbind's trials widen or narrow an interval, if they are there.
            List<String> helpful = new ArrayList<>(List.of(model.getWeightCol()));
            formula
                .response()
                .filter(side -> side.isCall("cbind"))
                .ifPresent(side -> helpful.addAll(side.names()));
            helpful.retainAll(header);
            wanted
                .keySet()
                .removeIf(name -> !formula.predictors().contains(name) && !helpful.contains(name));
          }
          if (input.nameColumn() != null) {
            wanted.putIfAbsent(input.nameColumn(), CellType.TEXT);
          }
          return wanted;
        });
  }

  /**
   * Does some work on a model's new rows. A lazy query cannot say which row it refused, so that is
   * then looked for.
   */
  static <T> T naming(TypedTable table, FittedMixedModel model, RowUse use, IOSupplier<T> work)
      throws IOException {
    return table.naming(
        () -> {
          try {
            return work.get();
          } catch (Exception failure) { // Scala throws SparkException without declaring it.
            if (BadInputException.behind(failure).isPresent()) {
              refuseFirstRow(table, model.mixedFit().plan(), use);
            }
            throw failure;
          }
        });
  }

  private static void refuseFirstRow(TypedTable table, MixedPlan plan, RowUse use) {
    int[] places = plan.coding().columns().stream().mapToInt(table.names()::indexOf).toArray();
    List<String> faults =
        SpreadRows.numbered(table.dataFrame().javaRDD())
            .mapPartitions(rows -> firstFault(rows, plan, places, use).iterator())
            .take(1);
    if (!faults.isEmpty()) {
      throw new BadInputException(faults.get(0));
    }
  }

  private static List<String> firstFault(
      Iterator<Tuple2<Long, Row>> rows, MixedPlan plan, int[] places, RowUse use) {
    MixedEncoder encoder = new MixedEncoder(plan);
    RowCells cells = new RowCells(places.length);
    while (rows.hasNext()) {
      Tuple2<Long, Row> row = rows.next();
      for (int column = 0; column < places.length; column++) {
        cells.set(column, places[column] < 0 ? null : row._2().get(places[column]));
      }
      try {
        encoder.encode(cells, use);
      } catch (BadInputException e) {
        return List.of("In row " + row._1() + ", counted from 0, " + e.getMessage());
      }
    }
    return List.of();
  }

  private TypedTable read(SparkSession spark, String formula, ColumnChoice choice) {
    List<String> likely =
        NAME.matcher(formula)
            .results()
            .map(name -> Objects.requireNonNullElse(name.group(1), name.group()))
            .toList();
    return input.readerOfColumns(spark).readColumns(input.path(), likely, choice);
  }

  private static CellType cellType(String kind) {
    return switch (kind) {
      case "number" -> CellType.NUMBER;
      case "boolean" -> CellType.LOGICAL;
      default -> CellType.TEXT;
    };
  }

  /** A column that only names groups is ids, and one that is only in factor() is levels. */
  private static Map<String, CellType> uses(RegressionFormula formula, List<String> header) {
    Map<String, CellType> uses = new LinkedHashMap<>();
    formula.columns().forEach(name -> uses.put(name, CellType.ID));
    List<Expression> variables = new ArrayList<>(formula.variables());
    variables.addAll(formula.offsets());
    formula.response().ifPresent(variables::add);
    for (Expression variable : variables) {
      Expression inner = variable;
      while (inner.isFactorCall() && !inner.args().isEmpty()) {
        inner = inner.args().get(0);
      }
      boolean isLevels = variable.isFactorCall() && inner.isName();
      for (String name : variable.names()) {
        uses.put(name, isLevels && uses.get(name) != CellType.ANY ? CellType.LEVELS : CellType.ANY);
      }
    }
    // A column that the formula takes away, as in . - id, must be there too.
    formula.whole().names().forEach(name -> uses.putIfAbsent(name, CellType.TEXT));
    // The others are constants, such as pi.
    uses.keySet().retainAll(header);
    return uses;
  }
}
