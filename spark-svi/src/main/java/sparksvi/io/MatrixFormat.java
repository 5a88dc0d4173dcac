package sparksvi.io;

import sparksvi.internal.io.rows.InputKind;

/** The kinds of input that {@link MatrixReader} reads. */
public enum MatrixFormat {
  /** A table with commas, tabs, semicolons, bars or spaces between its cells. */
  DELIMITED,
  /** LIBSVM or SVMlight: a label, then {@code id:value} pairs. */
  LIBSVM,
  /** LDA-C: the number of pairs, then {@code id:count} pairs. */
  LDA_C,
  /** UCI bag of words: three sizes, then {@code document word count} lines. */
  UCI,
  /** Matrix Market, as coordinates or as an array. */
  MATRIX_MARKET,
  /** A folder or .h5 file of 10x Genomics, or a folder of Parse Biosciences. Cells become rows. */
  TEN_X,
  /** IDX, the format of MNIST. */
  IDX,
  /**
   * Parquet with a vector or array column, a column for each of the matrix's, triples or a column
   * of text.
   */
  PARQUET,
  /** PNG or JPEG files of one size, as grey levels from 0 to 255. */
  IMAGES,
  /** Raw text, whose words are counted. */
  TEXT,
  /** An object on each line, with triples or a field of text. */
  JSON_LINES,
  /** A row on each line, as a list of its items. */
  BASKETS,
  /** The {@code word:count} lines of Vowpal Wabbit and BigARTM. */
  WORD_COUNTS,
  /** AnnData, with a dense, CSR or CSC matrix. */
  H5AD,
  /** A sparse matrix of SciPy's, or a dense array of NumPy's. */
  NPZ,
  /** BIOM, as JSON or HDF5, whose observations are the rows. */
  BIOM,
  /** A sheet of an Excel workbook, which is read as a table. */
  XLSX,
  /** A loom file. Cells become rows. */
  LOOM,
  /** References from RIS, PubMed or Web of Science, whose fields are named by their tags. */
  TAGGED,
  /** The folder of a Delta table, which needs Delta Lake on the class path. */
  DELTA,
  /** A table or a view of Spark's catalog, whose name stands in place of a path. */
  TABLE,
  /** What {@link MatrixReader#read(org.apache.spark.sql.Dataset)} was given. No file has it. */
  DATA_FRAME;

  /** Returns the format with this name or a usual alias of it, such as {@code csv}. */
  public static MatrixFormat named(String name) {
    return valueOf(InputKind.named(name).name());
  }

  /** Returns the name that {@code --format} takes. */
  @Override
  public String toString() {
    return InputKind.valueOf(name()).toString();
  }
}
