package sparksvi.internal.io.json;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.json.KeyedRecords.Keyed;
import sparksvi.internal.io.rows.Head;

/**
 * References with a tag before each field. A line with no tag continues the one above it, and a tag
 * that repeats makes a list.
 */
public enum TaggedSyntax implements KeyedRecords.Syntax {
  RIS("TY  ?- .*", "([A-Z][A-Z\\d])\\h\\h?\\p{Pd}(?:\\h|$)(.*)"),
  PUBMED("PMID- ?\\d+\\s*", "(?=[A-Z\\d\\h]{4}\\p{Pd})([A-Z][A-Z\\d]+)\\h*\\p{Pd}(.*)"),
  WEB_OF_SCIENCE("PT [A-Z]\\s*", "(?!FN|VR|EF)([A-Z][A-Z\\d])(?:\\h|$)(.*)");

  /** Exports may start with a few lines about their provider. */
  private static final int LONGEST_PREAMBLE = 12;

  /** Web of Science gives each author, address or reference a line, with no tag of its own. */
  private static final Set<String> LISTS = Set.of("AU", "AF", "BA", "BE", "BF", "C1", "CR");

  /** A record's first line, and the tag and the value in any line. */
  private final Pattern start;

  private final Pattern field;

  TaggedSyntax(String start, String field) {
    this.start = Pattern.compile(start, Pattern.DOTALL);
    this.field = Pattern.compile(field, Pattern.DOTALL);
  }

  public static Optional<TaggedSyntax> of(Head head) {
    List<String> lines = head.uncommented().stream().limit(LONGEST_PREAMBLE).toList();
    return Arrays.stream(values())
        .filter(syntax -> lines.stream().anyMatch(syntax.start.asMatchPredicate()))
        .findFirst();
  }

  @Override
  public @Nullable Keyed next(Lines lines) throws IOException {
    boolean isFirst = lines.linesRead() == 0;
    String line = lines.nextUnless(field.asMatchPredicate().negate());
    if (line != null && !start.matcher(line).matches()) {
      throw lines.fault(
          Messages.quote(line) + " stands outside any record. Mend the lines above it.");
    }
    if (line == null && isFirst && lines.linesRead() > 0) {
      throw lines
          .file()
          .fault("it has no record like the first file's. Choose the files with a glob.");
    }
    long firstLine = lines.linesRead();
    long end = lines.offset() + Limits.LINE_BYTES;
    Map<String, List<StringBuilder>> record = new LinkedHashMap<>();
    for (String tag = ""; line != null && !ends(line); line = lines.next()) {
      if ((!tag.isEmpty() && start.matcher(line).matches()) || lines.offset() > end) {
        throw lines.faultAt(firstLine, "", "the record has no end. Export it again.");
      }
      tag = add(line, tag, record);
    }
    if (line == null && !record.isEmpty() && this != PUBMED) {
      throw lines.faultAt(
          firstLine, "", "the record has no end, so the file is cut short. Export it again.");
    }
    return record.isEmpty()
        ? null
        : new Keyed(JsonLimits.JSON.<JsonNode>valueToTree(record), firstLine);
  }

  private boolean ends(String line) {
    return this == PUBMED ? line.isEmpty() : line.matches("ER( +-)?\\s*");
  }

  /** Adds a line to a record, and returns the tag that it belongs to. */
  private String add(String line, String lastTag, Map<String, List<StringBuilder>> record) {
    Matcher tagged = field.matcher(line);
    boolean hasTag = tagged.matches();
    String tag = hasTag ? tagged.group(1) : lastTag;
    String value = (hasTag ? tagged.group(2) : line).strip();
    List<StringBuilder> items = record.computeIfAbsent(tag, absent -> new ArrayList<>());
    if (hasTag || (this == WEB_OF_SCIENCE && LISTS.contains(tag) && !value.isEmpty())) {
      items.add(new StringBuilder(value));
    } else if (!value.isEmpty()) {
      items.get(items.size() - 1).append(' ').append(value);
    }
    return tag;
  }
}
