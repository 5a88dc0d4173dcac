package sparksvi.compat;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** Named values as text that keeps every bit, so that two JVMs' results can be compared. */
final class Facts {
  private static final String SUBJECT_END = ": ";
  private static final int EXCERPT = 30;

  private final Map<String, String> values;
  private final String prefix;

  Facts() {
    this(new LinkedHashMap<>(), "");
  }

  private Facts(Map<String, String> values, String prefix) {
    this.values = values;
    this.prefix = prefix;
  }

  static Facts read(Path file) throws IOException {
    Facts facts = new Facts();
    for (String line : Files.readAllLines(file)) {
      String[] nameAndValue = line.split("\t", 2);
      facts.values.put(nameAndValue[0], nameAndValue[1]);
    }
    return facts;
  }

  void write(Path file) throws IOException {
    Files.write(
        file, values.keySet().stream().map(name -> name + "\t" + values.get(name)).toList());
  }

  /** Returns a view of these facts that puts the subject before each new name. */
  Facts about(String subject) {
    return new Facts(values, prefix + subject + SUBJECT_END);
  }

  void put(String name, @Nullable Object value) {
    if (values.put(prefix + name, text(value).replace("\n", "\\n")) != null) {
      throw new IllegalStateException(prefix + name + " was recorded twice.");
    }
  }

  void putColumns(String name, Dataset<Row> table) {
    List<Row> rows = table.collectAsList();
    for (String column : table.columns()) {
      put(name + " " + column, rows.stream().map(row -> row.get(row.fieldIndex(column))).toList());
    }
  }

  int size() {
    return values.size();
  }

  /** A fact that the release lacks, such as a new Param, is no difference. */
  List<String> differencesFrom(Facts released) {
    List<String> differences = new ArrayList<>();
    released.values.forEach(
        (name, then) -> {
          String now = values.get(name);
          if (now == null) {
            differences.add(name + " is gone");
          } else if (!now.equals(then)) {
            int at = Arrays.mismatch(then.toCharArray(), now.toCharArray());
            differences.add(name + " was " + excerpt(then, at) + " and is " + excerpt(now, at));
          }
        });
    return differences;
  }

  static List<String> subjects(List<String> differences) {
    return differences.stream().map(line -> line.split(SUBJECT_END, 2)[0]).distinct().toList();
  }

  /** Java prints as many digits as tell a float or a double from its neighbours. */
  static String text(@Nullable Object value) {
    if (value instanceof Vector vector) {
      return text(vector.toArray());
    } else if (value instanceof Matrix matrix) {
      return matrix.numRows() + " x " + matrix.numCols() + " " + text(matrix.toArray());
    } else if (value instanceof Row row) {
      return text(row.toSeq());
    } else if (value instanceof scala.collection.Seq<?> sequence) {
      return text(CollectionConverters.asJava(sequence));
    } else if (value instanceof List<?> list) {
      return list.stream().map(Facts::text).collect(joining(",", "[", "]"));
    } else if (value != null && value.getClass().isArray()) {
      return text(
          IntStream.range(0, Array.getLength(value)).mapToObj(i -> Array.get(value, i)).toList());
    }
    return String.valueOf(value);
  }

  private static String excerpt(String text, int at) {
    int from = Math.max(0, at - EXCERPT);
    int to = Math.min(text.length(), at + EXCERPT);
    return (from > 0 ? "..." : "") + text.substring(from, to) + (to < text.length() ? "..." : "");
  }
}
