package sparksvi.internal.io.sparse;

import java.io.IOException;
import java.util.Objects;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;

/** Parses a list of entries. Each run of entries in one row becomes a part of that row. */
final class EntryParser implements RowParser {
  private final Lines lines;
  private final EntryHeader header;

  /** Whether the file's columns become rows. */
  private final boolean swap;

  private final int firstId;
  private final Numbers numbers;
  private final Cells words = Cells.words();

  // The entry that has been read but not yet added, in the file's own rows and columns.
  private boolean waiting;
  private int row;
  private int column;
  private double value;
  private boolean mirrorIsDue;

  // Where an array's next value belongs.
  private int arrayRow;
  private int arrayColumn;

  EntryParser(Lines lines, EntryHeader header, boolean swap, ReadOptions options)
      throws IOException {
    this.lines = lines;
    this.header = header;
    this.swap = swap;
    this.firstId = Objects.requireNonNullElse(options.firstId, 1);
    this.numbers = options.numbers(' ');
    for (long line = 0; lines.startsFile() && line < header.lines(); line++) {
      lines.next();
    }
  }

  @Override
  public boolean parseRow(RowBuilder out) throws IOException {
    if (!waiting && !readEntry(out)) {
      return false;
    }
    int key = key();
    do {
      if (!out.add(swap ? row : column, value)) {
        throw lines.fault(out.objection(words.get(words.size() - 1), value));
      }
      waiting = readEntry(out);
    } while (waiting && key() == key && !out.isFull());
    out.endKeyedRow(null, key);
    return true;
  }

  private int key() {
    return swap ? column : row;
  }

  private boolean readEntry(RowBuilder out) throws IOException {
    if (mirrorIsDue) {
      int oldRow = row;
      row = column;
      column = oldRow;
      mirrorIsDue = false;
      return true;
    }
    String line = lines.nextUnless(EntryHeader::isFiller);
    if (line == null) {
      return false;
    }
    parse(line);
    out.countListedEntry();
    mirrorIsDue = header.symmetric() && row != column;
    return true;
  }

  private void parse(String line) {
    EntryHeader.Body body = header.body();
    words.split(line);
    if (words.size() != body.fields) {
      throw lines.fault(
          "expected %s, not %s. The file is truncated or damaged."
              .formatted(Messages.count(body.fields, "number"), Messages.quote(line)));
    }
    if (body == EntryHeader.Body.ARRAY) {
      stepThroughArray();
    } else {
      row = index(0, header.rows(), "row");
      column = index(1, header.columns(), "column");
    }
    value = body == EntryHeader.Body.PATTERN ? 1 : words.number(body.fields - 1, numbers);
    if (value == Numbers.NOT_A_NUMBER) {
      throw lines.fault(Messages.quote(words.get(body.fields - 1)) + " is not a number.");
    }
  }

  private void stepThroughArray() {
    if (arrayColumn == header.columns()) {
      throw lines.fault("there are more values than the header claims.");
    }
    row = arrayRow++;
    column = arrayColumn;
    if (arrayRow == header.rows()) {
      arrayColumn++;
      arrayRow = header.symmetric() ? arrayColumn : 0;
    }
  }

  private int index(int word, int size, String meaning) {
    long id = words.id(word);
    if (id < firstId || id - firstId >= size) {
      throw lines.fault(
          "the %s is %s, but by the header it must be from %d to %d.%s"
              .formatted(
                  meaning,
                  Messages.quote(words.get(word)),
                  firstId,
                  size - 1 + firstId,
                  id == 0 ? " If ids count from 0, pass --first-id 0." : ""));
    }
    return (int) id - firstId;
  }
}
