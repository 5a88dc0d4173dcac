package sparksvi.internal.io.rows;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import sparksvi.BadInputException;

/** A format of input, with the names that it goes by. Users know each as a {@code MatrixFormat}. */
public enum InputKind {
  DELIMITED("delimited", "csv", "tsv"),
  LIBSVM("libsvm", "svmlight"),
  LDA_C("lda-c", "ldac", "blei"),
  UCI("uci", "docword"),
  MATRIX_MARKET("matrix-market", "mtx", "mm"),
  TEN_X("10x", "parse"),
  IDX("idx"),
  PARQUET("parquet"),
  IMAGES("images", "png", "jpeg"),
  TEXT("text"),
  JSON_LINES("jsonl", "ndjson", "json"),
  BASKETS("baskets"),
  WORD_COUNTS("word-counts", "vw", "bigartm"),
  H5AD("h5ad", "anndata"),
  NPZ("npz", "npy"),
  BIOM("biom"),
  XLSX("xlsx", "excel"),
  LOOM("loom"),
  TAGGED("tagged", "ris", "nbib", "pubmed", "wos"),
  DELTA("delta"),
  TABLE("table"),
  DATA_FRAME("dataframe");

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> names;

  InputKind(String... names) {
    this.names = List.of(names);
  }

  /** Returns the format with this name or a usual alias of it, such as {@code csv}. */
  public static InputKind named(String name) {
    Set<InputKind> ofFiles = EnumSet.complementOf(EnumSet.of(DATA_FRAME));
    for (InputKind format : ofFiles) {
      if (format.names.contains(name.toLowerCase(Locale.ROOT))) {
        return format;
      }
    }
    throw new BadInputException(
        "There is no format '" + name + "'. The formats are " + ofFiles + ".");
  }

  /** Returns the name that {@code --format} takes. */
  @Override
  public String toString() {
    return names.get(0);
  }
}
