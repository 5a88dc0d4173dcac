package sparksvi.internal.io.rows;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.Domain;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.Numbers;

/** The settings that {@code MatrixReader} gathers and documents. Null means "work it out". */
public final class ReadOptions implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A fraction such as 0.29 of 100 rows comes out a hair below 29. */
  private static final double ROUNDING = 1 + 1e-12;

  public @Nullable InputKind format;
  public @Nullable String vocabulary;
  public @Nullable String encoding;
  public boolean transpose;
  public long limit = Long.MAX_VALUE;

  public Domain allowed = Domain.REALS;
  public double threshold = Double.NaN;
  public boolean missing;

  public @Nullable Character delimiter;
  public @Nullable Character decimal;
  public @Nullable Boolean header;
  public @Nullable Boolean rowNames;
  public List<String> droppedColumns = List.of();

  public @Nullable Integer firstId;
  public @Nullable String featuresColumn;
  public @Nullable String nameColumn;

  public @Nullable Boolean documentPerLine;
  public @Nullable String stopWords;
  public @Nullable String addedStopWords;
  public boolean phrases;
  public @Nullable Integer maxWords;
  public @Nullable Long minRows;
  public @Nullable Double maxRowFraction;
  public @Nullable String tokens;

  /** An ISO 639 code. */
  public @Nullable String language;

  /** The row, the column and perhaps the value of a long table, or none. */
  public List<String> triples = List.of();

  /** Names that a formula uses, if the input is read for one. */
  public @Nullable List<String> named;

  public boolean skipEmptyIds;
  public @Nullable String textColumn;
  public @Nullable Character quote;
  public boolean hasBackslashEscapes;
  public @Nullable String layer;
  public @Nullable String sheet;
  public boolean keepBookkeeping;

  /** The columns of the model to align to, if any. They stay on the driver. */
  public transient @Nullable Schema model;

  /** How many bytes of input a task parses. It is fixed, so partitions do not vary by cluster. */
  public long splitBytes = 32 << 20;

  public ValueRule rule() {
    return new ValueRule(allowed, threshold, missing);
  }

  public Numbers numbers(char separator) {
    if (decimal != null) {
      return decimal == ',' ? Numbers.COMMA : Numbers.POINT;
    }
    return separator == ';' ? Numbers.EITHER : Numbers.LIKELY_POINT;
  }

  /** Returns how many of the file's own rows are needed: all, if they are to become columns. */
  public long rowsToParse() {
    return transpose ? Long.MAX_VALUE : limit;
  }

  public char quote() {
    return quote == null ? '"' : quote;
  }

  /** Whether a record has the names that the flags give for fields, and so is the header. */
  public boolean isHeader(List<String> cells) {
    if (named != null) {
      return named.stream().anyMatch(cells::contains);
    }
    return Stream.concat(triples.stream(), Stream.of(textColumn, nameColumn))
        .filter(field -> field != null && !field.matches("\\d+"))
        .anyMatch(field -> cells.stream().anyMatch(field::equalsIgnoreCase));
  }

  /** Whether fields of each record are picked out, as triples, as a document or by name. */
  public boolean picksFields() {
    return !triples.isEmpty() || textColumn != null || named != null;
  }

  /** The names of the model's columns; none if it has none, or there is no model. */
  public List<String> modelNames() {
    return model == null ? List.of() : model.names();
  }

  public boolean hasVocabularyFile() {
    return vocabulary != null && !vocabulary.equals(Vocabulary.NONE);
  }

  /** Whether rare or common columns are to be left out. A model has chosen its own. */
  boolean prunes() {
    return (minRows != null || maxRowFraction != null) && model == null;
  }

  /** Whether pruning keeps a column that is non-zero in so many of all the rows. */
  boolean keeps(long rows, long allRows) {
    return (minRows == null || rows >= minRows)
        && (maxRowFraction == null || rows <= maxRowFraction * allRows * ROUNDING);
  }
}
