package sparksvi.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.io.InputMatrix;

/** {@code svi inspect}: shows how an input is read, before any time goes into a fit. */
@Command(
    name = "inspect",
    description = "Reads a matrix and prints its format, size, total and first names as JSON.")
final class InspectCommand extends Subcommand {
  private static final int NAMES_SHOWN = 5;

  @Mixin private InputOptions input;

  @Override
  void run() {
    try (InputMatrix matrix = input.read(input.reader(sparkOptions.session()))) {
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

  private static void addFirst(List<String> names, ArrayNode array) {
    names.stream().limit(NAMES_SHOWN).forEach(array::add);
  }
}
