package sparksvi.io;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The settings that {@link MatrixReader} gathers and documents. Null means "work it out". */
final class ReadOptions implements Serializable {
  private static final long serialVersionUID = 1L;

  @Nullable MatrixFormat format;
  @Nullable String vocabulary;
  @Nullable String encoding;
  boolean transpose;
  long limit = Long.MAX_VALUE;

  AllowedValues allowed = AllowedValues.ANY;
  double threshold = Double.NaN;
  boolean missing;

  @Nullable Character delimiter;
  @Nullable Character decimal;
  @Nullable Boolean header;
  @Nullable Boolean rowNames;
  List<String> droppedColumns = List.of();

  @Nullable Integer firstId;
  @Nullable String featuresColumn;
  @Nullable String nameColumn;

  @Nullable Boolean documentPerLine;
  String stopWords = "english";
  int maxWords = 10_000;

  /** The width of the model to align to, or 0. It and the names stay on the driver. */
  int modelColumns;

  transient @Nullable List<String> modelNames;

  /** How many bytes of input a task parses. It is fixed, so partitions do not vary by cluster. */
  long splitBytes = 32 << 20;

  ValueRule rule() {
    return new ValueRule(allowed, threshold, missing);
  }

  Numbers numbers(char separator) {
    if (decimal != null) {
      return decimal == ',' ? Numbers.COMMA : Numbers.POINT;
    }
    return separator == ';' ? Numbers.EITHER : Numbers.LIKELY_POINT;
  }

  /** Returns how many of the file's own rows are needed: all, if they are to become columns. */
  long rowsToParse() {
    return transpose ? Long.MAX_VALUE : limit;
  }
}
