package sparksvi.internal.io.table;

import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.records.RecordSource.RecordFields;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;

/** Picks fields out of a table's records. */
final class FieldParser implements RowParser, RecordFields {
  /**
   * A table's layout, and what to make of it.
   *
   * @param names the header's, or none
   * @param preamble the records above the data, which each part file may repeat
   */
  @SuppressWarnings("ArrayRecordComponent") // Layouts are never compared.
  record FieldLayout(
      ReadOptions options,
      char delimiter,
      int width,
      List<String> names,
      List<String> preamble,
      int[] fields,
      RowMaker<RecordFields> maker)
      implements Serializable {
    RecordLines records(Lines lines) {
      return new RecordLines(lines, options, delimiter, options.textColumn != null);
    }
  }

  private final FieldLayout layout;
  private final RecordLines records;
  private final Cells cells;
  private final Numbers numbers;
  private boolean atStartOfFile;

  FieldParser(FieldLayout layout, Lines lines) {
    this.layout = layout;
    this.records = layout.records(lines);
    this.cells = records.cells;
    this.numbers = layout.options.numbers(layout.delimiter);
    this.atStartOfFile = lines.startsFile();
  }

  @Override
  public boolean parseRow(RowBuilder out) throws IOException {
    for (String record = records.next(); record != null; record = records.next()) {
      if (layout.preamble.contains(record)) {
        if (!atStartOfFile) {
          out.note("Lines that repeat the header or title were skipped.");
        }
      } else if (cells.filledSize() > 0
          && !(record.startsWith("#") && cells.size() < layout.width)
          && !(atStartOfFile && isRespelledHeader(record))) {
        atStartOfFile = false;
        records.requireWidth(
            record, layout.width, " A cell that holds the separator needs quotes.");
        layout.maker.make(this, out);
        return true;
      }
    }
    return false;
  }

  /** Another file may quote its header otherwise, but must not order its columns otherwise. */
  private boolean isRespelledHeader(String record) {
    if (layout.names.isEmpty()
        || !Arrays.stream(layout.fields).mapToObj(layout.names::get).allMatch(cells::contains)) {
      return false;
    }
    if (!cells.equals(layout.names)) {
      throw records.fault(
          "",
          "the header %s differs from the first file's. Give every file the same columns."
              .formatted(Messages.quote(record)));
    }
    return true;
  }

  @Override
  public String text(int field) {
    return cells.get(layout.fields[field]);
  }

  @Override
  public double number(int field) {
    double value = cells.number(layout.fields[field], numbers);
    if (value == Numbers.NOT_A_NUMBER && Numbers.isAmbiguous(text(field))) {
      throw fault(
          field,
          Messages.quote(text(field))
              + " may have a decimal mark or a thousands separator. Say which with --decimal.");
    }
    return value;
  }

  @Override
  public BadInputException fault(int field, String problem) {
    return records.fault(layout.fields[field], layout.names, problem);
  }
}
