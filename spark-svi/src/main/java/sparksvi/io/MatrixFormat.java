package sparksvi.io;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import sparksvi.BadInputException;

/** The kinds of input that {@link MatrixReader} reads. */
public enum MatrixFormat {
  /** A table with commas, tabs, semicolons, bars or spaces between its cells. */
  DELIMITED("delimited", "csv", "tsv"),
  /** LIBSVM or SVMlight: a label, then {@code id:value} pairs. */
  LIBSVM("libsvm", "svmlight"),
  /** LDA-C: the number of pairs, then {@code id:count} pairs. */
  LDA_C("lda-c", "ldac", "blei"),
  /** UCI bag of words: three sizes, then {@code document word count} lines. */
  UCI("uci", "docword"),
  /** Matrix Market, as coordinates or as an array. */
  MATRIX_MARKET("matrix-market", "mtx", "mm"),
  /** A 10x Genomics folder, whose cells become rows. */
  TEN_X("10x"),
  /** IDX, the format of MNIST. */
  IDX("idx"),
  /** Parquet with a vector or array column. */
  PARQUET("parquet"),
  /** PNG or JPEG files of one size, as grey levels from 0 to 255. */
  IMAGES("images", "png", "jpeg"),
  /** Raw text, whose words are counted. */
  TEXT("text");

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> names;

  MatrixFormat(String... names) {
    this.names = List.of(names);
  }

  /** Returns the format with this name or a usual alias of it, such as {@code csv}. */
  public static MatrixFormat named(String name) {
    for (MatrixFormat format : values()) {
      if (format.names.contains(name.toLowerCase(Locale.ROOT))) {
        return format;
      }
    }
    throw new BadInputException(
        "There is no format '" + name + "'. The formats are " + Arrays.toString(values()) + ".");
  }

  /** Returns the name that {@code --format} takes. */
  @Override
  public String toString() {
    return names.get(0);
  }
}
