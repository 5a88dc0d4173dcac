package sparksvi.internal.io.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.CharConversionException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.Compression;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.Regrouping;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;
import sparksvi.internal.io.rows.Scan;

/**
 * BIOM 1.0: one object with the ids of the rows and columns, and a sparse or dense list of values.
 */
public final class BiomJson {
  private static final ObjectMapper JSON = JsonLimits.JSON;
  private static final Pattern MARK =
      Pattern.compile(
          "\"(format\"\\s*:\\s*\"Biological Observation Matrix|format_url\"\\s*:\\s*\"http://biom|matrix_element_type\")");
  private static final int MARK_BYTES = 1 << 12;

  private BiomJson() {}

  public static boolean matches(InputFile file, Configuration hadoop) throws IOException {
    String start = new String(file.start(hadoop, MARK_BYTES), StandardCharsets.ISO_8859_1);
    return start.stripLeading().startsWith("{")
        && (file.plainName().endsWith(".biom") || MARK.matcher(start).find());
  }

  /** The driver reads the ids, and a task the values, since they may come in either order. */
  public static ParsedMatrix read(ReadContext source, InputFile file) throws IOException {
    List<String> rows = List.of();
    List<String> columns = List.of();
    String type = "";
    JsonNode shape = JSON.missingNode();
    try (JsonParser json = JSON.createParser(file.open(source.hadoop))) {
      json.nextToken();
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        String key = json.getText();
        json.nextToken();
        switch (key) {
          case "rows" -> rows = ids(json);
          case "columns" -> columns = ids(json);
          case "matrix_type" -> type = json.getText();
          case "shape" -> shape = JSON.readTree(json);
          default -> json.skipChildren();
        }
      }
    } catch (StreamConstraintsException e) {
      throw file.fault(JsonLimits.explain(e));
    } catch (JsonProcessingException | Compression.DamageException | CharConversionException e) {
      throw file.damage(e);
    }
    if (!type.matches("sparse|dense")
        || shape.path(0).asLong(-1) != rows.size()
        || shape.path(1).asLong(-1) != columns.size()) {
      throw file.fault(
          "its shape is %s and its matrix_type %s, but it names %s and %s. It is damaged or is not BIOM."
              .formatted(
                  Messages.quote(shape.toString()),
                  Messages.quote(type),
                  Messages.count(rows.size(), "row"),
                  Messages.count(columns.size(), "column")));
    }
    if (rows.isEmpty()) {
      throw file.fault(Limits.NO_ROWS);
    }
    int width = Limits.columns(columns.size(), file.toString());
    int height = rows.size();
    boolean isDense = type.equals("dense");
    Scan scan =
        Regrouping.addUpParts(
            source,
            file,
            Schema.of(height, rows),
            chain -> {
              JsonParser json = chain.closing(JSON.createParser(file.open(chain.hadoop)));
              return new DataParser(file, json, height, width, isDense);
            });
    return new ParsedMatrix(scan, Schema.of(width, columns));
  }

  private static List<String> ids(JsonParser json) throws IOException {
    List<String> ids = new ArrayList<>();
    while (json.nextToken() == JsonToken.START_OBJECT && ids.size() <= Limits.COLUMNS) {
      ids.add(JSON.<JsonNode>readTree(json).path("id").asText());
    }
    return ids;
  }

  /** Makes a part of a row of each list in "data": a whole row, or a row, a column and a value. */
  private static final class DataParser implements RowParser {
    private final InputFile file;
    private final JsonParser json;
    private final int rows;
    private final int columns;
    private final boolean isDense;
    private long lists;

    DataParser(InputFile file, JsonParser json, int rows, int columns, boolean isDense)
        throws IOException {
      this.file = file;
      this.json = json;
      this.rows = rows;
      this.columns = columns;
      this.isDense = isDense;
      json.nextToken();
      while (json.nextToken() == JsonToken.FIELD_NAME && !json.getText().equals("data")) {
        json.nextToken();
        json.skipChildren();
      }
      if (json.nextToken() != JsonToken.START_ARRAY) {
        throw file.fault("it has no list of data, so it is damaged.");
      }
    }

    @Override
    public boolean parseRow(RowBuilder out) throws IOException {
      JsonToken token = json.nextToken();
      if (token == JsonToken.END_ARRAY && (!isDense || lists == rows)) {
        return false;
      }
      lists++;
      Limits.expandedRows(file, lists);
      require(token == JsonToken.START_ARRAY && (!isDense || lists <= rows));
      int row = isDense ? (int) lists - 1 : index(rows);
      if (isDense) {
        for (int column = 0; column < columns; column++) {
          out.add(column, number());
        }
      } else {
        out.add(index(columns), number());
      }
      require(json.nextToken() == JsonToken.END_ARRAY);
      out.endKeyedRow(null, row);
      return true;
    }

    private int index(int size) throws IOException {
      double index = number();
      require(index >= 0 && index < size && index == Math.rint(index));
      return (int) index;
    }

    private double number() throws IOException {
      require(json.nextToken().isNumeric() && Double.isFinite(json.getDoubleValue()));
      return json.getDoubleValue();
    }

    private void require(boolean isSound) throws IOException {
      if (!isSound) {
        throw file.fault(
            "list %d of its data has %s, which does not fit a matrix of %d by %d. It is damaged."
                .formatted(lists, Messages.quote(json.getText()), rows, columns));
      }
    }
  }
}
