package sparksvi.internal.io.json;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.records.RecordSource;
import sparksvi.internal.io.rows.Head;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;

/** Records that bring their own keys, as in JSON Lines. The fields are the first records' keys. */
public final class KeyedRecords implements RecordSource {
  /** How records are written. */
  public interface Syntax extends Serializable {
    @Nullable Keyed next(Lines lines) throws IOException;
  }

  /** A record, with the number of its first line. */
  public record Keyed(JsonNode values, long line) {}

  public static final Syntax JSON_LINES = KeyedRecords::nextObject;

  private static final ObjectReader JSON =
      JsonLimits.JSON.reader().with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  private static final int SAMPLE_RECORDS = 200;
  private static final int SAMPLE_BYTES = 1 << 22;

  private final ReadContext source;
  private final List<InputFile> files;
  private final Syntax syntax;
  private final List<JsonNode> first = new ArrayList<>();
  private final List<String> names;

  public KeyedRecords(ReadContext source, List<InputFile> files, Syntax syntax) throws IOException {
    this.source = source;
    this.files = files;
    this.syntax = syntax;
    Set<String> keys = new LinkedHashSet<>();

    try (Lines lines = source.lines(Head.of(source, files).file())) {
      for (Keyed next;
          first.size() < SAMPLE_RECORDS
              && lines.offset() < SAMPLE_BYTES
              && (next = syntax.next(lines)) != null; ) {
        next.values.fieldNames().forEachRemaining(keys::add);
        first.add(next.values);
      }
    }
    names = List.copyOf(keys);
  }

  /** Whether a line is a whole object, as the first line of an indented file is not. */
  public static boolean isObject(String line) {
    return line.strip().matches("(?s)\\{\\s*\".*}");
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public List<List<String>> sample() {
    return first.stream()
        .map(record -> names.stream().map(name -> text(record.path(name))).toList())
        .toList();
  }

  @Override
  public Scan parse(int[] fields, long limit, RowMaker<RecordFields> maker) throws IOException {
    List<String> keys = Arrays.stream(fields).mapToObj(names::get).toList();
    Syntax known = syntax;
    // A record of several lines could span two splits.
    return source.parseLines(
        syntax.equals(JSON_LINES)
            ? source.splitLines(files)
            : files.stream().map(ByteRange::whole).toList(),
        limit,
        lines ->
            out -> {
              Keyed record = known.next(lines);
              if (record != null) {
                maker.make(new KeyedFields(record, keys, lines), out);
              }
              return record != null;
            });
  }

  private static @Nullable Keyed nextObject(Lines lines) throws IOException {
    String line = lines.nextUnless(String::isBlank);
    if (line == null) {
      return null;
    }
    String reason = "";
    try {
      JsonNode record = JSON.readTree(line);
      if (record.isObject()) {
        return new Keyed(record, lines.linesRead());
      }
    } catch (StreamConstraintsException e) {
      throw lines.fault(JsonLimits.explain(e));
    } catch (JsonProcessingException e) {
      reason = e.getLocation() == null ? "" : ", at character " + e.getLocation().getColumnNr();
    }
    throw lines.fault(
        "%s is not one whole JSON object%s. Mend the line, or remove it."
            .formatted(Messages.quote(line), reason));
  }

  private static String text(JsonNode value) {
    if (value.isArray()) {
      return StreamSupport.stream(value.spliterator(), false)
          .map(KeyedRecords::text)
          .collect(Collectors.joining(" "));
    }
    return value.isNull() ? "" : value.asText();
  }

  private record KeyedFields(Keyed record, List<String> keys, Lines lines) implements RecordFields {

    @Override
    public String text(int field) {
      return String.join(" ", items(field));
    }

    @Override
    public List<String> items(int field) {
      JsonNode value = record.values.path(keys.get(field));
      List<String> items = new ArrayList<>();
      for (JsonNode item : value.isArray() ? value : List.of(value)) {
        if (item.isObject()) {
          throw fault(
              field,
              Messages.quote(item.toString())
                  + " is an object. Move the value that is meant to a key of its own.");
        }
        items.add(KeyedRecords.text(item));
      }
      return items;
    }

    @Override
    public String file() {
      return lines.file().location;
    }

    @Override
    public double number(int field) {
      JsonNode value = record.values.path(keys.get(field));
      return value.isNumber() ? value.doubleValue() : Numbers.PLAIN.parse(text(field));
    }

    @Override
    public BadInputException fault(int field, String problem) {
      return lines.faultAt(record.line, ", key " + Messages.quote(keys.get(field)), problem);
    }
  }
}
