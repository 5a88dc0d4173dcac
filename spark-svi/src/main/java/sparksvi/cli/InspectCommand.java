package sparksvi.cli;

import static org.apache.spark.sql.functions.avg;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.countDistinct;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import sparksvi.BadInputException;
import sparksvi.internal.io.records.CellType;
import sparksvi.internal.io.records.TypedTable;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.score.FrameColumns;
import sparksvi.io.InputMatrix;
import sparksvi.ml.FittedMixedModel;

/** {@code svi inspect}: shows how an input is read, before any time goes into a fit. */
@Command(
    name = "inspect",
    description =
        "Reads a matrix and prints its format, size, total and first names as JSON. With --formula, it prints each column's type and first cells.",
    modelTransformer = InspectCommand.InputOrModel.class)
final class InspectCommand extends Subcommand {
  private static final int NAMES_SHOWN = 5;

  @Mixin private InputOptions input;

  @Option(
      names = "--formula",
      paramLabel = "FORMULA",
      description = "Read the columns that this formula names, as --model mixed does.")
  private @Nullable String formula;

  @Option(
      names = "--load",
      paramLabel = "MODEL_DIR",
      description = "In place of an input, a saved mixed model, whose table is printed again.")
  private @Nullable String load;

  @Override
  void run() {
    if ((load != null) == isGiven("--input")) {
      throw new BadInputException("Give either --input, or --load with a mixed model.");
    } else if (load != null) {
      refuse("--load", "--formula");
      input.allowOnly(Set.of());
      sparkOptions.session();
      out().println(FittedMixedModel.load(load).table().stripTrailing());
    } else if (formula != null) {
      try (TypedTable table = new FormulaInput(input).forFit(sparkOptions.session(), formula, "")) {
        out().println(describe(table).toPrettyString());
      }
    } else {
      inspectMatrix();
    }
  }

  private void inspectMatrix() {
    try (InputMatrix matrix = input.read(input.reader(sparkOptions.spark()))) {
      out().println(describe(matrix).toPrettyString());
    }
  }

  private static ObjectNode describe(InputMatrix matrix) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("format", matrix.format().toString());
    json.put("rows", matrix.rows());
    json.put("columns", matrix.columns());
    json.put("nonZeros", matrix.nonZeros());
    long wholeTotal = (long) matrix.total();
    if ((double) wholeTotal == matrix.total()) {
      json.put("total", wholeTotal);
    } else {
      json.put("total", matrix.total());
    }
    if (matrix.missing() > 0) {
      json.put("missing", matrix.missing());
    }
    matrix
        .imageSize()
        .ifPresent(size -> json.put("imageHeight", size.height()).put("imageWidth", size.width()));
    List<String> names = matrix.columnInfo().names();
    if (!names.isEmpty()) {
      addFirst(names, json.putArray("firstColumnNames"));
    }
    if (matrix.hasRowNames()) {
      addFirst(matrix.rdd().map(MatrixRow::name).take(NAMES_SHOWN), json.putArray("firstRowNames"));
    }
    return json;
  }

  private static ObjectNode describe(TypedTable table) {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("rows", table.rows());
    Dataset<Row> rows = table.dataFrame();
    List<Row> first = rows.takeAsList(NAMES_SHOWN);
    List<Column> summaries = new ArrayList<>();
    for (int place = 0; place < table.names().size(); place++) {
      Column cells = FrameColumns.column(table.names().get(place));
      summaries.add(count(cells));
      summaries.add(
          table.types().get(place) == CellType.NUMBER ? avg(cells) : countDistinct(cells));
    }
    Row sums = rows.select(summaries.toArray(Column[]::new)).first();
    ObjectNode columns = json.putObject("columns");
    for (int place = 0; place < table.names().size(); place++) {
      boolean isNumber = table.types().get(place) == CellType.NUMBER;
      ObjectNode column = columns.putObject(table.names().get(place));
      column.put("type", table.types().get(place).toString());
      column.put("missing", table.rows() - sums.getLong(2 * place));
      column.putPOJO(isNumber ? "mean" : "distinct", sums.get(2 * place + 1));
      ArrayNode shown = column.putArray("first");
      for (Row row : first) {
        shown.addPOJO(row.get(place));
      }
    }
    return json;
  }

  private static void addFirst(List<String> names, ArrayNode array) {
    names.stream().limit(NAMES_SHOWN).forEach(array::add);
  }

  /** {@code --load} needs no input. */
  static final class InputOrModel implements IModelTransformer {
    @Override
    public CommandSpec transform(CommandSpec inspect) {
      OptionSpec required = inspect.findOption("--input");
      inspect.remove(required);
      return inspect.addOption(required.toBuilder().required(false).build());
    }
  }
}
