package sparksvi.cli;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.StringJoiner;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Output;

/** Writes a command's result as CSV, with a cell for each element of a vector. */
record CsvTable(StructType schema, Fitted model) {
  private static final String UPPER_LATENTS = Output.UPPER_LATENTS.label;
  private static final String UPPER_DISTRIBUTION = Output.UPPER_DISTRIBUTION.label;
  private static final String RECONSTRUCTION = Output.RECONSTRUCTION.label;

  /** A float and its comma take up to this many characters. */
  static final int CELL_BYTES = 15;

  /** An allowance for the names in a line. */
  static final int NAME_BYTES = 200;

  /** The characters that start a formula, with their full-width forms. */
  private static final String FORMULA_STARTS = "=+-@\uff1d\uff0b\uff0d\uff20";

  long bytesPerLine() {
    return NAME_BYTES + CELL_BYTES * (long) header().size();
  }

  /** The header and then the rows, each with its line end. */
  Iterator<String> lines(JavaRDD<Row> rows, Waves waves) {
    StructField[] fields = schema.fields();
    return IteratorUtils.chainedIterator(
        List.of(String.join(",", header()) + "\n").iterator(),
        waves.collect(rows.map(row -> line(row, fields))));
  }

  private List<String> header() {
    List<String> header = new ArrayList<>();
    for (StructField field : schema.fields()) {
      addNames(field, header);
    }
    return header;
  }

  private static String line(Row row, StructField[] fields) {
    StringJoiner line = new StringJoiner(",", "", "\n");
    for (int i = 0; i < row.size(); i++) {
      if (isByUpperLayer(fields[i])) {
        row.getList(i).forEach(layer -> addCells(layer, line));
      } else {
        addCells(row.isNullAt(i) ? "" : row.get(i), line);
      }
    }
    return line.toString();
  }

  private void addNames(StructField field, List<String> header) {
    if (isByUpperLayer(field)) {
      List<LatentMatrix> layers = model.model().locals();
      for (int layer = 1; layer < layers.size(); layer++) {
        addNumbered(
            (field.name().equals(UPPER_LATENTS) ? "layer" : UPPER_DISTRIBUTION) + layer,
            layers.get(layer).width(),
            header);
      }
    } else if (field.name().equals(RECONSTRUCTION)) {
      for (int column = 0; column < model.schema().size(); column++) {
        header.add(text(RECONSTRUCTION + "_" + model.schema().label(column)));
      }
    } else if (field.dataType().equals(SQLDataTypes.VectorType())) {
      addNumbered(field.name(), AttributeGroup.fromStructField(field).size(), header);
    } else {
      header.add(field.name());
    }
  }

  /** Such a column has a vector for each upper layer. */
  private static boolean isByUpperLayer(StructField field) {
    return field.dataType() instanceof ArrayType;
  }

  private static void addNumbered(String name, int count, List<String> header) {
    for (int k = 0; k < count; k++) {
      header.add(name + "_" + k);
    }
  }

  /** Models compute in floats, so further digits would be noise. */
  private static void addCells(Object value, StringJoiner line) {
    if (value instanceof Vector vector) {
      for (double element : vector.toArray()) {
        line.add(Float.toString((float) element));
      }
    } else if (value instanceof Double number) {
      line.add(Float.toString(number.floatValue()));
    } else {
      line.add(value instanceof String name ? text(name) : value.toString());
    }
  }

  /**
   * Returns a cell for a user's text, which a spreadsheet shows and never runs. It is quoted if any
   * spreadsheet might split it, and has an apostrophe before anything that could be taken for a
   * formula.
   */
  static String text(String text) {
    String visible = text.stripLeading();
    boolean isFormula =
        (!visible.isEmpty() && FORMULA_STARTS.indexOf(visible.charAt(0)) >= 0)
            || text.startsWith("\t")
            || text.startsWith("\r");
    boolean needsQuotes =
        isFormula
            || !text.equals(text.strip())
            || text.chars().anyMatch(c -> ",;\"\t\r\n".indexOf(c) >= 0);
    if (!needsQuotes) {
      return text;
    }
    return "\"" + (isFormula ? "'" : "") + text.replace("\"", "\"\"") + "\"";
  }
}
