package sparksvi.internal.io.events;

import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.rows.Head;
import sparksvi.internal.io.rows.LabelledColumns;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.rows.ValueRule;

/**
 * Lines of {@code word:count}, where a word alone counts 1. Vowpal Wabbit starts a line with a
 * label, a tag and a bar, of which only the bar is needed. BigARTM starts it with the row's name.
 *
 * <p>A bar opens a namespace. The input's first is the main one, and the words of any other are
 * named {@code namespace^word}, as Vowpal Wabbit names them.
 */
public final class WordCountFormat {
  /** The time in "2024-01-05T10:30" is no count, nor is a table's line a word. */
  private static final Pattern PAIR =
      Pattern.compile("(?!\\d{4}-)(?=[^:]*\\p{L})[^:,;]+:\\d+(\\.\\d+)?");

  private static final Pattern LABELS =
      Pattern.compile("\\s*+([-+]?[\\d.][-+.,:\\deE]*+(\\s++|$))*+");
  private static final String DEFAULT_CLASS = "@default_class";

  private WordCountFormat() {}

  /** Whether most lines have such pairs among their words, or BigARTM's modalities. */
  public static boolean matches(List<String> lines) {
    return 2 * lines.stream().filter(WordCountFormat::hasPairs).count() > lines.size();
  }

  private static boolean hasPairs(String line) {
    Cells words = Cells.words();
    words.split(line);
    long pairs = words.stream().skip(1).filter(PAIR.asMatchPredicate()).count();
    return line.contains(" |@") || (pairs > 0 && 10 * pairs >= words.size());
  }

  public static ParsedMatrix read(ReadContext source, List<InputFile> files) throws IOException {
    ReadOptions options = source.options;
    Head head = Head.of(source, files);
    String main = mainNamespace(head);
    boolean isBare =
        head.uncommented().stream()
            .allMatch(line -> !line.contains("|") && Opening.of(line, line).name == null);
    Scan rows =
        source.parseLines(
            source.splitLines(files),
            options.rowsToParse(),
            lines ->
                new WordCountParser(
                    lines, Cells.words(), options.rule(), options.numbers(' '), main, isBare));
    return LabelledColumns.ofItems(source, rows);
  }

  private static String mainNamespace(Head head) {
    String line = head.lines().get(0).text();
    int bar = line.indexOf('|');
    return bar < 0 || Opening.of(line.substring(0, bar), line).words.contains(":")
        ? ""
        : line.substring(bar + 1).split("[\\s:|]", 2)[0];
  }

  /** What stands before a line's first bar: the row's name, and any words. */
  private record Opening(@Nullable String name, String words) {
    static Opening of(String text, String line) {
      Matcher labels = LABELS.matcher(text);
      if (text.length() < line.length()
          && !line.startsWith("|@", text.length())
          && labels.lookingAt()) {
        String tag = text.substring(labels.end()).strip();
        if (!tag.contains(" ") && !tag.contains(":")) {
          return new Opening(tag.isEmpty() ? null : tag.replaceFirst("^'", ""), "");
        }
      }
      String[] parts = text.strip().split("\\s+", 2);
      if (parts[0].isEmpty() || PAIR.matcher(parts[0]).matches()) {
        return new Opening(null, text);
      }
      return new Opening(parts[0], parts.length > 1 ? parts[1] : "");
    }
  }

  /** Where lines are {@code bare}, with no name or bar, an empty row can only be a blank one. */
  private record WordCountParser(
      Lines lines, Cells words, ValueRule rule, Numbers numbers, String mainNamespace, boolean bare)
      implements RowParser {

    @Override
    public boolean parseRow(RowBuilder out) throws IOException {
      String line = bare ? nextKeepingBlanks(out) : out.nextLine(lines);
      if (line == null) {
        return false;
      }
      String[] sections = line.split("\\|", -1);
      Opening opening = Opening.of(sections[0], line);
      addWords(opening.words, "", 1, out);
      for (int i = 1; i < sections.length; i++) {
        String[] parts = sections[i].split("\\s", 2);
        String namespace = name(parts[0]);
        boolean isMain =
            namespace.isEmpty()
                || namespace.equals(mainNamespace)
                || namespace.equals(DEFAULT_CLASS);
        addWords(
            parts.length > 1 ? parts[1] : "", isMain ? "" : namespace + "^", weight(parts[0]), out);
      }
      out.endRow(opening.name);
      return true;
    }

    private @Nullable String nextKeepingBlanks(RowBuilder out) throws IOException {
      boolean isFirst = lines.offset() == 0;
      long[] blanks = {0};
      String line =
          lines.nextUnless(text -> text.startsWith("# ") || (text.isBlank() && ++blanks[0] > 0));
      while (!isFirst && (line != null || lines.endsEarly()) && blanks[0]-- > 0) {
        out.note("A blank line between rows was taken for an empty row. Delete it if it is none.");
        out.endRow(null);
      }
      return line;
    }

    private void addWords(String text, String prefix, double scale, RowBuilder out) {
      words.split(text);
      for (String pair : words) {
        double value = scale * weight(pair);
        if (!rule.accepts(value)) {
          throw lines.fault(Messages.quote(pair), rule.objection(Messages.number(value), value));
        }
        out.addUp(prefix + name(pair), value);
      }
    }

    private static String name(String pair) {
      return pair.contains(":") ? pair.substring(0, pair.lastIndexOf(':')) : pair;
    }

    private double weight(String pair) {
      int colon = pair.lastIndexOf(':');
      double weight = colon < 0 ? 1 : numbers.parse(pair, colon + 1, pair.length());
      if (colon == 0
          || (colon > 0 && colon == pair.length() - 1)
          || weight == Numbers.NOT_A_NUMBER) {
        throw lines.fault(
            Messages.quote(pair)
                + " is not a word:count pair. Correct it or, if the file is prose, pass --format text.");
      }
      return weight;
    }
  }
}
