package sparksvi.io;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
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
  /** A folder or .h5 file of 10x Genomics, or a folder of Parse Biosciences. Cells become rows. */
  TEN_X("10x", "parse"),
  /** IDX, the format of MNIST. */
  IDX("idx"),
  /** Parquet with a vector or array column, triples or a column of text. */
  PARQUET("parquet"),
  /** PNG or JPEG files of one size, as grey levels from 0 to 255. */
  IMAGES("images", "png", "jpeg"),
  /** Raw text, whose words are counted. */
  TEXT("text"),
  /** An object on each line, with triples or a field of text. */
  JSON_LINES("jsonl", "ndjson", "json"),
  /** A row on each line, as a list of its items. */
  BASKETS("baskets"),
  /** The {@code word:count} lines of Vowpal Wabbit and BigARTM. */
  WORD_COUNTS("word-counts", "vw", "bigartm"),
  /** AnnData, with a dense, CSR or CSC matrix. */
  H5AD("h5ad", "anndata"),
  /** A sparse matrix of SciPy's, or a dense array of NumPy's. */
  NPZ("npz", "npy"),
  /** BIOM, as JSON or HDF5, whose observations are the rows. */
  BIOM("biom"),
  /** A sheet of an Excel workbook, which is read as a table. */
  XLSX("xlsx", "excel"),
  /** What {@link MatrixReader#read(org.apache.spark.sql.Dataset)} was given. No file has it. */
  DATA_FRAME("dataframe");

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> names;

  MatrixFormat(String... names) {
    this.names = List.of(names);
  }

  /** Returns the format with this name or a usual alias of it, such as {@code csv}. */
  public static MatrixFormat named(String name) {
    Set<MatrixFormat> ofFiles = EnumSet.complementOf(EnumSet.of(DATA_FRAME));
    for (MatrixFormat format : ofFiles) {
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
