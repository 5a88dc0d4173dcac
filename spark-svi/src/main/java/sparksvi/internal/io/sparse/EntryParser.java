package sparksvi.internal.io.sparse;

import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;

/** Parses a list of entries. Each run of entries in one row becomes a part of that row. */
final class EntryParser implements RowParser {
  /** What a parser needs to know; with {@code swap}, the file's columns become rows. */
  record EntryLayout(ReadOptions options, EntryHeader header, boolean swap)
      implements RowParser.Factory {
    @Override
    public RowParser open(ByteRange split, Configuration hadoop, RowBuilder out)
        throws IOException {
      Lines lines = new Lines(split, hadoop, options.encoding, out::note);
      return new EntryParser(this, lines, split.start == 0 ? header.lines() : 0);
    }
  }

  private final EntryLayout layout;
  private final EntryHeader header;
  private final Lines lines;
  private final long headerLines;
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

  private EntryParser(EntryLayout layout, Lines lines, long headerLines) {
    this.layout = layout;
    this.header = layout.header();
    this.lines = lines;
    this.headerLines = headerLines;
  }

  @Override
  public boolean parseRow(RowBuilder out) throws IOException {
    if (!waiting && !readEntry(out)) {
      return false;
    }
    int key = key();
    do {
      if (!out.add(layout.swap() ? row : column, value)) {
        throw lines.fault(out.objection(words.get(words.size() - 1), value));
      }
      waiting = readEntry(out);
    } while (waiting && key() == key && !out.isFull());
    out.endPartOfRow(key);
    return true;
  }

  private int key() {
    return layout.swap() ? column : row;
  }

  private boolean readEntry(RowBuilder out) throws IOException {
    if (mirrorIsDue) {
      int oldRow = row;
      row = column;
      column = oldRow;
      mirrorIsDue = false;
      return true;
    }
    String line = lines.next();
    while (line != null && (lines.linesRead() <= headerLines || EntryHeader.isFiller(line))) {
      line = lines.next();
    }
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
    value =
        body == EntryHeader.Body.PATTERN
            ? 1
            : words.number(body.fields - 1, layout.options().numbers(' '));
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
    Integer given = layout.options().firstId;
    int first = given == null ? 1 : given;
    long id = words.id(word);
    if (id < first || id - first >= size) {
      throw lines.fault(
          "the %s is %s, but by the header it must be from %d to %d.%s"
              .formatted(
                  meaning,
                  Messages.quote(words.get(word)),
                  first,
                  size - 1 + first,
                  id == 0 ? " If ids count from 0, pass --first-id 0." : ""));
    }
    return (int) id - first;
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
