package sparksvi.internal.io.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Iterator;
import java.util.List;
import java.util.Scanner;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.fs.Locations;

/**
 * A sheet of an Excel workbook, shown as tab-separated text with a line for each of its rows. So it
 * is read, and its faults are placed, just as any other table.
 */
public final class Worksheet implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The XML of real sheets shrinks by 5 to 30 times. */
  private static final int BEST_RATIO = 100;

  // Excel's own limits.
  private static final int MOST_ROWS = 1 << 20;
  private static final int MOST_COLUMNS = 1 << 14;

  /** The library holds a workbook in memory, unless it is a local file. */
  private static final int LARGEST_FILE = 1 << 28;

  private static final Pattern FORMAT_LITERALS = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].");
  private static final Pattern DATE_CODES = Pattern.compile("(?i).*[ymdh].*");

  /** The ids of the dates of East Asia and Thailand, which have no code (ECMA-376, 18.8.30). */
  private static final Pattern EASTERN_DATES = Pattern.compile("2[7-9]|3[0-6]|5[0-8]|7[1-9]|8[01]");

  private static final Pattern ISO_DATE = Pattern.compile("^(<[^>]* t=\")d(?=\")");

  final String name;
  private final int width;
  private final boolean hasStyles;
  private final boolean hasIsoDates;

  private Worksheet(String name, int width, boolean hasStyles, boolean hasIsoDates) {
    this.hasIsoDates = hasIsoDates;
    this.name = name;
    this.width = width;
    this.hasStyles = hasStyles;
  }

  /**
   * Checks a workbook, and returns it with the wanted sheet, or its first visible one, as content.
   */
  public static InputFile of(
      InputFile file, @Nullable String wanted, Configuration hadoop, Consumer<String> notes)
      throws IOException {
    if (file.length > LARGEST_FILE) {
      throw file.fault(
          "the limit for a workbook is " + (LARGEST_FILE >> 20) + " MiB. Save the sheet as CSV.");
    }
    boolean hasStyles = check(file, hadoop).contains("spreadsheetml.styles+xml");
    for (boolean hasIsoDates = false; ; hasIsoDates = true) {
      try (ReadableWorkbook workbook = workbook(file, hadoop, hasStyles, hasIsoDates)) {
        Sheet sheet = choose(file, workbook, wanted, notes);
        return file.showing(
            new Worksheet(sheet.getName(), width(file, sheet), hasStyles, hasIsoDates));
      } catch (IOException | RuntimeException | OutOfMemoryError e) {
        // The library sets aside whatever a damaged cell's address asks for.
        if (hasIsoDates || !"Unknown cell type : d".equals(e.getMessage())) {
          throw file.damage(e);
        }
      }
    }
  }

  /** Holds every part to its size and checksum, and returns the list of their types. */
  private static String check(InputFile file, Configuration hadoop) throws IOException {
    try (Archive archive = new Archive(file, hadoop)) {
      archive.requireRatio(BEST_RATIO);
      for (String part : archive.names()) {
        try (InputStream content = archive.open(part)) {
          content.transferTo(OutputStream.nullOutputStream());
        } catch (IOException | RuntimeException e) {
          throw file.damage(e);
        }
      }
      try (InputStream types = archive.open("[Content_Types].xml")) {
        return new String(types.readAllBytes(), UTF_8);
      }
    }
  }

  private static Sheet choose(
      InputFile file, ReadableWorkbook workbook, @Nullable String wanted, Consumer<String> notes) {
    List<String> names = workbook.getSheets().map(Sheet::getName).toList();
    if (wanted != null) {
      return workbook
          .findSheet(wanted)
          .orElseThrow(
              () ->
                  file.fault(
                      "--sheet must be one of %s, not %s."
                          .formatted(Messages.list(names), Messages.quote(wanted))));
    }
    Sheet first =
        workbook
            .getSheets()
            .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
            .findFirst()
            .orElseGet(workbook::getFirstSheet);
    if (names.size() > 1) {
      notes.accept(
          "The sheet %s was read. --sheet chooses among %s."
              .formatted(Messages.quote(first.getName()), Messages.list(names)));
    }
    return first;
  }

  /** Reads the whole sheet, since a row leaves out the empty cells at its end. */
  private static int width(InputFile file, Sheet sheet) throws IOException {
    int width = 0;
    double rows = 0;
    double characters = 0;
    try (Stream<Row> all = sheet.openStream()) {
      for (Iterator<Row> next = all.iterator(); next.hasNext(); rows++) {
        Row row = next.next();
        if (row.getRowNum() > MOST_ROWS || row.getCellCount() > MOST_COLUMNS) {
          throw file.fault(
              "row "
                  + row.getRowNum()
                  + " reaches past the largest sheet, so it is damaged. Save it again.");
        }
        for (int column = 0; column < row.getCellCount(); column++) {
          int length = text(row.getCell(column)).length();
          width = length == 0 ? width : Math.max(width, column + 1);
          characters += length;
        }
        // One long string that every cell shares, or one far cell, would swell the text.
        Limits.unpacked(file, characters + rows * width, BEST_RATIO);
      }
    }
    if (width == 0) {
      throw file.fault(
          "the sheet "
              + Messages.quote(sheet.getName())
              + " is empty. Choose another with --sheet.");
    }
    return width;
  }

  /** Opens the text. */
  InputStream open(InputFile file, Configuration hadoop) throws IOException {
    ReadableWorkbook workbook = workbook(file, hadoop, hasStyles, hasIsoDates);
    Iterator<Row> rows = workbook.findSheet(name).orElseThrow().openStream().iterator();
    int[] written = {0};
    Iterator<InputStream> lines =
        IteratorUtils.transformedIterator(
            rows,
            row -> {
              int blank = Math.max(0, row.getRowNum() - written[0] - 1);
              written[0] += blank + 1;
              return new ByteArrayInputStream(("\n".repeat(blank) + line(row)).getBytes(UTF_8));
            });
    // The mark keeps --encoding, which may be meant for a vocabulary, from applying.
    return new SequenceInputStream(
        new ByteArrayInputStream("\ufeff".getBytes(UTF_8)),
        new SequenceInputStream(IteratorUtils.asEnumeration(lines))) {
      // The inherited method would read the rest of the sheet, to close each of its lines.
      @Override
      public void close() throws IOException {
        workbook.close();
      }
    };
  }

  private String line(Row row) {
    StringJoiner line = new StringJoiner("\t", "", "\n");
    for (int column = 0; column < width; column++) {
      String text = column < row.getCellCount() ? text(row.getCell(column)) : "";
      line.add(text.contains("\"") ? '"' + text.replace("\"", "\"\"") + '"' : text);
    }
    return line.toString();
  }

  private static String text(@Nullable Cell cell) {
    Object value = cell == null ? null : cell.getValue();
    if (cell == null || value == null) {
      return "";
    }
    if (value instanceof BigDecimal number) {
      // A date is stored as a number of days, which must not pass for a count.
      return isDate(cell) ? cell.asDate().toString().replace("T00:00", "") : number.toString();
    }
    return StringUtils.replaceChars(value.toString(), "\t\r\n", "   ").strip();
  }

  private static boolean isDate(Cell cell) {
    String format = cell.getDataFormatString();
    return format == null
        ? EASTERN_DATES.matcher(String.valueOf(cell.getDataFormatId())).matches()
        : DATE_CODES.matcher(FORMAT_LITERALS.matcher(format).replaceAll("")).matches();
  }

  private static ReadableWorkbook workbook(
      InputFile file, Configuration hadoop, boolean hasStyles, boolean hasIsoDates)
      throws IOException {
    ReadingOptions options = new ReadingOptions(hasStyles, false);
    if (hasIsoDates) {
      return new ReadableWorkbook(withDatesAsText(file, hadoop), options);
    }
    if (Locations.isLocal(file.path())) {
      return new ReadableWorkbook(Locations.localFile(file.path()), options);
    }
    try (InputStream stored = file.openAt(hadoop, 0)) {
      return new ReadableWorkbook(stored, options);
    }
  }

  /** The library knows no cells of the type d, which the strict form of the format has. */
  private static InputStream withDatesAsText(InputFile file, Configuration hadoop)
      throws IOException {
    ByteArrayOutputStream copy = new ByteArrayOutputStream();
    try (Archive archive = new Archive(file, hadoop);
        ZipOutputStream zip = new ZipOutputStream(copy)) {
      for (String part : archive.names()) {
        zip.putNextEntry(new ZipEntry(part));
        try (Scanner tags = new Scanner(archive.open(part), ISO_8859_1).useDelimiter("(?=<)")) {
          while (tags.hasNext()) {
            zip.write(ISO_DATE.matcher(tags.next()).replaceFirst("$1str").getBytes(ISO_8859_1));
          }
        }
      }
    }
    return new ByteArrayInputStream(copy.toByteArray());
  }
}
