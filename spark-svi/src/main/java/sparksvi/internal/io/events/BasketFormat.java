package sparksvi.internal.io.events;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.records.ContentGuess;
import sparksvi.internal.io.rows.Head;
import sparksvi.internal.io.rows.LabelledColumns;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.RowParser;
import sparksvi.internal.io.rows.Scan;

/** Baskets: a row on each line, as a list of its items. An item that is listed twice counts 2. */
public final class BasketFormat {
  private static final char[] DELIMITERS = {'\t', ',', ';', '|'};

  /** So many rising neighbours, with none that falls, are no coincidence. */
  private static final int SURE_RISES = 100;

  /** A longer line is a row of a wide matrix, whose cells would fill the heap as strings. */
  private static final int LONGEST_GUESSED = 1 << 20;

  private BasketFormat() {}

  public static ParsedMatrix read(ReadContext source, List<InputFile> files) throws IOException {
    ReadOptions options = source.options;
    char delimiter = delimiter(options, Head.of(source, files));
    Scan baskets =
        source.parseLines(
            source.splitLines(files),
            options.rowsToParse(),
            lines -> parser(lines, options, delimiter));
    return LabelledColumns.ofItems(source, baskets);
  }

  /** Recognizes lines of many lengths that share items, or the sorted ids of the FIMI data sets. */
  public static Optional<ContentGuess> guess(ReadOptions options, Head head) {
    if (head.lines().stream().anyMatch(line -> line.text().length() > LONGEST_GUESSED)) {
      return Optional.empty();
    }
    char delimiter = delimiter(options, head);
    Cells cells = new Cells(delimiter, options.quote());
    List<List<String>> baskets = new ArrayList<>();
    for (String line : head.uncommented()) {
      cells.split(line);
      baskets.add(List.copyOf(cells.subList(0, cells.filledSize())));
    }
    List<String> items = baskets.stream().flatMap(List::stream).toList();
    long ids = items.stream().filter(item -> id(item) >= 0).count();
    long setLike =
        baskets.stream()
            .filter(basket -> new HashSet<>(basket).size() == basket.size() && !basket.contains(""))
            .count();
    if (setLike < 0.9 * baskets.size()
        || new HashSet<>(items).size() == items.size()
        || (ids < items.size() && 5 * ids > items.size())) {
      return Optional.empty();
    }
    Map<Integer, Long> lengths =
        baskets.stream().collect(Collectors.groupingBy(List::size, Collectors.counting()));
    boolean isRagged =
        lengths.size() > 2 && Collections.max(lengths.values()) < 0.75 * baskets.size();
    boolean isSorted =
        delimiter == ' '
            && baskets.size() > 3
            && items.size() > 2 * baskets.size()
            && baskets.stream().allMatch(BasketFormat::rises);
    boolean isSure = isRagged || items.size() - baskets.size() >= SURE_RISES;
    return isRagged || isSorted
        ? Optional.of(
            new ContentGuess(
                "baskets, with a list of items on each line", "--format baskets", isSure))
        : Optional.empty();
  }

  private static boolean rises(List<String> basket) {
    return IntStream.range(0, basket.size())
        .allMatch(i -> id(basket.get(i)) > (i == 0 ? -1 : id(basket.get(i - 1))));
  }

  private static long id(String item) {
    return Numbers.parseId(item, 0, item.length());
  }

  /** Returns the mark that most lines have. Spaces are the last resort, as items have them too. */
  private static char delimiter(ReadOptions options, Head head) {
    if (options.delimiter != null) {
      return options.delimiter;
    }
    char best = head.file().plainName().endsWith(".csv") ? ',' : ' ';
    long most = 0;
    for (char mark : DELIMITERS) {
      long lines = head.lines().stream().filter(line -> line.text().indexOf(mark) >= 0).count();
      if (lines > most) {
        best = mark;
        most = lines;
      }
    }
    return best;
  }

  private static RowParser parser(Lines lines, ReadOptions options, char delimiter)
      throws IOException {
    Cells items = new Cells(delimiter, options.quote());
    boolean named = Boolean.TRUE.equals(options.rowNames);
    if (lines.startsFile() && Boolean.TRUE.equals(options.header)) {
      lines.nextUnless(text -> text.isBlank() || text.startsWith("# "));
    }
    return out -> {
      String line = out.nextLine(lines);
      if (line == null) {
        return false;
      }
      if (!items.split(line)) {
        throw lines.fault(
            "a quote opens and never closes. If it is a part of the item, pass --quote none.");
      }
      if (items.size() > Limits.CELLS) {
        throw lines.fault("it is past the limit, " + Messages.count(Limits.CELLS, "item") + ".");
      }
      for (String item : items.subList(named ? 1 : 0, items.size())) {
        if (!item.isEmpty()) {
          out.addUp(item, 1);
        }
      }
      out.endRow(named ? items.get(0) : null);
      return true;
    };
  }
}
