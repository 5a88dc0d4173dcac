package sparksvi.internal.io.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.records.RecordSource;
import sparksvi.internal.io.rows.Head;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;

/**
 * References with a tag before each field: RIS, PubMed's format, and Web of Science's plain text. A
 * line with no tag continues the one above it, and a tag that repeats makes a list.
 */
public final class TaggedRecords implements RecordSource {
  /** What sets a format apart: the line that starts a record, and the form of every other. */
  private enum Style {
    RIS("TY  ?- .*", "([A-Z][A-Z\\d])  ?-(?: |$)(.*)"),
    PUBMED("PMID- ?\\d+\\s*", "(?=[A-Z\\d ]{4}-)([A-Z][A-Z\\d]+) *-(.*)"),
    WEB_OF_SCIENCE("PT [A-Z]\\s*", "([A-Z][A-Z\\d])(?: |$)(.*)");

    final Pattern start;
    final Pattern field;

    Style(String start, String field) {
      this.start = Pattern.compile(start, Pattern.DOTALL);
      this.field = Pattern.compile(field, Pattern.DOTALL);
    }
  }

  private static final int SAMPLE_RECORDS = 200;

  /** Exports may start with a few lines about their provider. */
  private static final int LONGEST_PREAMBLE = 12;

  /** Web of Science gives each author, address or reference a line, with no tag of its own. */
  private static final Set<String> LISTS = Set.of("AU", "AF", "BA", "BE", "BF", "C1", "CR");

  private final ReadContext source;
  private final List<InputFile> files;
  private final Style style;
  private final List<Map<String, List<StringBuilder>>> first = new ArrayList<>();
  private final List<String> names;

  public TaggedRecords(ReadContext source, List<InputFile> files) throws IOException {
    this.source = source;
    this.files = files;
    Head head = Head.of(source, files);
    Style found = styleOf(head);
    if (found == null) {
      throw head.file()
          .fault(
              "no record of RIS, PubMed or Web of Science starts in its first lines. Leave --format out.");
    }
    style = found;
    try (Lines lines = source.lines(head.file())) {
      TagParser parser = new TagParser(style, lines, List.of());
      while (first.size() < SAMPLE_RECORDS && parser.advance()) {
        first.add(parser.record);
      }
    }
    names = first.stream().flatMap(record -> record.keySet().stream()).distinct().toList();
  }

  public static boolean matches(Head head) {
    return styleOf(head) != null;
  }

  private static @Nullable Style styleOf(Head head) {
    return head.lines().stream()
        .limit(LONGEST_PREAMBLE)
        .flatMap(
            line ->
                Arrays.stream(Style.values())
                    .filter(style -> style.start.matcher(line.text()).matches()))
        .findFirst()
        .orElse(null);
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public List<List<String>> sample() {
    return first.stream()
        .map(
            record ->
                names.stream()
                    .map(tag -> String.join(" ", record.getOrDefault(tag, List.of())))
                    .toList())
        .toList();
  }

  @Override
  public Scan parse(int[] fields, long limit, RowMaker<RecordFields> maker) {
    List<String> tags = Arrays.stream(fields).mapToObj(names::get).toList();
    Style known = style;
    return source.parseLines(
        files.stream().map(ByteRange::whole).toList(),
        limit,
        lines -> {
          TagParser parser = new TagParser(known, lines, tags);
          return out -> {
            boolean hasRecord = parser.advance();
            if (hasRecord) {
              maker.make(parser, out);
            }
            return hasRecord;
          };
        });
  }

  private static final class TagParser implements RecordFields {
    private final Style style;
    private final Lines lines;
    private final List<String> tags;
    private Map<String, List<StringBuilder>> record = Map.of();
    private long firstLine;

    /** The line that was read last, which starts the next record once this one is whole. */
    private @Nullable String line = "";

    TagParser(Style style, Lines lines, List<String> tags) {
      this.style = style;
      this.lines = lines;
      this.tags = tags;
    }

    boolean advance() throws IOException {
      while (line != null && !style.start.matcher(line).matches()) {
        line = lines.next();
      }
      if (line == null && firstLine == 0 && lines.linesRead() > 0) {
        throw lines
            .file()
            .fault("it has no record in the first file's format. Choose the files with a glob.");
      }
      record = new LinkedHashMap<>();
      firstLine = lines.linesRead();
      long start = lines.offset();
      String tag = "";
      while (line != null
          && !tag.equals("ER")
          && (tag.isEmpty() || !style.start.matcher(line).matches())) {
        tag = add(line, tag);
        line = lines.next();
        if (lines.offset() - start > Limits.LINE_BYTES) {
          throw lines.faultAt(
              firstLine, "", "the record is " + Limits.longerThan(Limits.LINE_BYTES));
        }
      }
      if (record.remove("ER") == null && !record.isEmpty() && style != Style.PUBMED) {
        throw lines.faultAt(
            firstLine, "", "the record does not end with ER, so it is cut short. Export it again.");
      }
      return !record.isEmpty();
    }

    /** Adds a line to the record, and returns the tag that it belongs to. */
    private String add(String text, String lastTag) {
      Matcher field = style.field.matcher(text);
      boolean isTagged = field.matches();
      String tag = isTagged ? field.group(1) : lastTag;
      String value = (isTagged ? field.group(2) : text).strip();
      List<StringBuilder> items = record.computeIfAbsent(tag, absent -> new ArrayList<>());
      if (isTagged || (style == Style.WEB_OF_SCIENCE && LISTS.contains(tag) && !value.isEmpty())) {
        items.add(new StringBuilder(value));
      } else if (!value.isEmpty()) {
        items.get(items.size() - 1).append(' ').append(value);
      }
      return tag;
    }

    @Override
    public List<String> items(int field) {
      return record.getOrDefault(tags.get(field), List.of()).stream().map(String::new).toList();
    }

    @Override
    public String text(int field) {
      return String.join(" ", items(field));
    }

    @Override
    public String file() {
      return lines.file().location;
    }

    @Override
    public BadInputException fault(int field, String problem) {
      return lines.faultAt(firstLine, ", tag " + tags.get(field), problem);
    }
  }
}
