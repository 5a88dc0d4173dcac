package sparksvi.internal.io.json;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.records.RecordSource;
import sparksvi.internal.io.rows.Head;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;

/** JSON Lines: an object on each line. Its fields are the keys of the first records. */
public final class JsonRecords implements RecordSource {
  private static final ObjectReader JSON =
      JsonLimits.JSON.reader().with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private final ReadContext source;
  private final List<InputFile> files;
  private final List<JsonNode> first = new ArrayList<>();
  private final List<String> names;

  public JsonRecords(ReadContext source, List<InputFile> files) throws IOException {
    this.source = source;
    this.files = files;
    Head head = Head.of(source, files);
    Set<String> keys = new LinkedHashSet<>();
    for (Head.Line line : head.lines()) {
      JsonNode record = object(line.text(), problem -> head.file().fault(line.number(), problem));
      record.fieldNames().forEachRemaining(keys::add);
      first.add(record);
    }
    names = List.copyOf(keys);
  }

  /** Whether a line is a whole object, as the first line of an indented file is not. */
  public static boolean matches(String line) {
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
    return source.parseLines(
        source.splitLines(files),
        limit,
        lines ->
            out -> {
              String line = lines.nextUnless(String::isBlank);
              if (line != null) {
                maker.make(new JsonFields(object(line, lines::fault), keys, lines), out);
              }
              return line != null;
            });
  }

  private static JsonNode object(String line, Function<String, BadInputException> fault) {
    String reason;
    try {
      JsonNode record = JSON.readTree(line);
      if (record.isObject()) {
        return record;
      }
      reason = "";
    } catch (StreamConstraintsException e) {
      throw fault.apply(JsonLimits.explain(e));
    } catch (JsonProcessingException e) {
      reason = e.getLocation() == null ? "" : ", at character " + e.getLocation().getColumnNr();
    }
    throw fault.apply(
        "%s is not one whole JSON object%s. Mend the line, or remove it."
            .formatted(Messages.quote(line), reason));
  }

  private static String text(JsonNode value) {
    if (value.isArray()) {
      return StreamSupport.stream(value.spliterator(), false)
          .map(JsonRecords::text)
          .collect(Collectors.joining(" "));
    }
    return value.isNull() ? "" : value.asText();
  }

  private record JsonFields(JsonNode record, List<String> keys, Lines lines)
      implements RecordFields {

    @Override
    public String text(int field) {
      return String.join(" ", items(field));
    }

    @Override
    public List<String> items(int field) {
      JsonNode value = record.path(keys.get(field));
      List<String> items = new ArrayList<>();
      for (JsonNode item : value.isArray() ? value : List.of(value)) {
        if (item.isObject()) {
          throw fault(
              field,
              Messages.quote(item.toString())
                  + " is an object. Move the value that is meant to a key of its own.");
        }
        items.add(JsonRecords.text(item));
      }
      return items;
    }

    @Override
    public String file() {
      return lines.file().location;
    }

    @Override
    public double number(int field) {
      JsonNode value = record.path(keys.get(field));
      return value.isNumber() ? value.doubleValue() : Numbers.PLAIN.parse(text(field));
    }

    @Override
    public BadInputException fault(int field, String problem) {
      return lines.fault("key " + Messages.quote(keys.get(field)), problem);
    }
  }
}
