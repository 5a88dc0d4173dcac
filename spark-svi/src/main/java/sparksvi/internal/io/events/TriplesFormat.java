package sparksvi.internal.io.events;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.records.FieldProfile;
import sparksvi.internal.io.records.RecordSource;
import sparksvi.internal.io.records.RecordSource.RecordFields;
import sparksvi.internal.io.records.TableTotals;
import sparksvi.internal.io.rows.LabelledColumns;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowGathering;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.rows.ValueRule;

/**
 * A long table: each record has a row's id, a column's id and perhaps a value, which add up.
 *
 * <p>It takes two shuffles. One brings each row's records together, and the other restores the
 * order. The driver gets the column ids and a sample of positions, but no row ids.
 */
public final class TriplesFormat {
  private static final int VALUE = 2;

  /** Reads a list as pandas writes one into a cell. */
  private static final ObjectReader LIST =
      new ObjectMapper()
          .readerForListOf(String.class)
          .with(JsonReadFeature.ALLOW_SINGLE_QUOTES)
          .with(JsonReadFeature.ALLOW_BACKSLASH_ESCAPING_ANY_CHARACTER)
          .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private TriplesFormat() {}

  public static ParsedMatrix read(ReadContext source, RecordSource records) throws IOException {
    ReadOptions options = source.options;
    int[] fields =
        options.triples.stream()
            .mapToInt(
                field -> source.findColumn(field, "--triples", records.names(), records.width()))
            .toArray();
    if (Arrays.stream(fields).distinct().count() < fields.length) {
      throw source.fault(
          "--triples has a field twice. Give the row's, the column's and perhaps the value's.");
    }
    // A model or a vocabulary may have the floats for names.
    Map<String, String> known = new HashMap<>();
    List<String> names =
        Objects.requireNonNullElse(LabelledColumns.givenVocabulary(source), options.modelNames());
    names.stream()
        .filter(name -> !Numbers.asWhole(name).equals(name))
        .forEach(name -> known.put(Numbers.asWhole(name), name));
    names.forEach(known::remove);
    List<List<String>> sample = records.sample();
    int row = options.transpose ? 1 : 0;
    Event event =
        new Event(
            IdField.of(row, new FieldProfile(fields[row], "", sample), Map.of()),
            IdField.of(1 - row, new FieldProfile(fields[1 - row], "", sample), known),
            fields.length > VALUE,
            options.skipEmptyIds,
            options.rule());
    Scan parts = records.parse(fields, Long.MAX_VALUE, event);
    return LabelledColumns.ofItems(source, RowGathering.byName(source, parts, options.limit));
  }

  /**
   * A field of ids.
   *
   * @param isWhole whether its first records hold only whole numbers. Among other codes, "250.0"
   *     and "NA" are ids as they stand.
   */
  private record IdField(int field, boolean isWhole, boolean holdsLists, Map<String, String> known)
      implements Serializable {
    static IdField of(int field, FieldProfile sample, Map<String, String> known) {
      boolean isWhole = sample.allAre(cell -> Numbers.asWhole(cell).matches("-?\\d++( -?\\d++)*+"));
      return new IdField(field, isWhole, sample.allAre(cell -> cell.matches("(?s)\\[.*]")), known);
    }

    List<String> ids(RecordFields record) {
      try {
        return holdsLists && record.text(field).startsWith("[")
            ? LIST.readValue(record.text(field))
            : record.items(field);
      } catch (JsonProcessingException noList) {
        return record.items(field);
      }
    }

    String spell(@Nullable String id) {
      if (id == null || !isWhole || StringUtils.isNumeric(id)) {
        return id == null ? "" : known.getOrDefault(id, id);
      }
      String whole = Numbers.asWhole(id);
      return FieldProfile.isMissing(id) ? "" : known.getOrDefault(whole, whole);
    }
  }

  /** Makes a part of a row of each record, or of each of the rows that it lists. */
  private record Event(
      IdField rows, IdField columns, boolean hasValue, boolean skipsEmpty, ValueRule rule)
      implements RowMaker<RecordFields> {
    @Override
    public void make(RecordFields record, RowBuilder out) {
      for (String listed : rows.ids(record)) {
        String row = rows.spell(listed);
        if (isSkipped(row, rows, record, out)) {
          continue;
        }
        List<String> items = columns.ids(record);
        boolean isKept = items.isEmpty();
        for (String item : items) {
          String column = columns.spell(item);
          if (column.isEmpty() && TableTotals.isNamed(row)) {
            out.note("The record of a total, which has only one id, was left out.");
          } else if (!isSkipped(column, columns, record, out)) {
            out.addUp(column, hasValue ? value(record) : 1);
            isKept = true;
          }
        }
        if (isKept) {
          out.endRow(row);
        }
      }
    }

    private boolean isSkipped(String id, IdField from, RecordFields record, RowBuilder out) {
      if (!id.isEmpty()) {
        return false;
      }
      if (!skipsEmpty) {
        throw record.fault(
            from.field,
            "the id is empty. Give it one, or pass --skip-empty-ids to leave such records out.");
      }
      out.note("Records with an empty id were left out.");
      return true;
    }

    /** A negative count is a return, which its purchase makes up for. */
    private double value(RecordFields record) {
      double value = record.number(VALUE);
      if (value == Numbers.NOT_A_NUMBER) {
        throw record.fault(
            VALUE,
            Messages.quote(record.text(VALUE))
                + " is not a number. Correct it, or leave the value out of --triples to count each record as 1.");
      }
      if (!rule.accepts(rule.needsCounts() ? Math.abs(value) : value)) {
        throw record.fault(
            VALUE,
            rule.objection(record.text(VALUE), value)
                + " To count each record as 1, leave the value out of --triples.");
      }
      return value;
    }
  }
}
