package sparksvi.internal.io;

import static sparksvi.internal.io.rows.InputKind.BASKETS;
import static sparksvi.internal.io.rows.InputKind.BIOM;
import static sparksvi.internal.io.rows.InputKind.DATA_FRAME;
import static sparksvi.internal.io.rows.InputKind.DELIMITED;
import static sparksvi.internal.io.rows.InputKind.DELTA;
import static sparksvi.internal.io.rows.InputKind.H5AD;
import static sparksvi.internal.io.rows.InputKind.JSON_LINES;
import static sparksvi.internal.io.rows.InputKind.LDA_C;
import static sparksvi.internal.io.rows.InputKind.LIBSVM;
import static sparksvi.internal.io.rows.InputKind.LOOM;
import static sparksvi.internal.io.rows.InputKind.MATRIX_MARKET;
import static sparksvi.internal.io.rows.InputKind.PARQUET;
import static sparksvi.internal.io.rows.InputKind.TABLE;
import static sparksvi.internal.io.rows.InputKind.TAGGED;
import static sparksvi.internal.io.rows.InputKind.TEN_X;
import static sparksvi.internal.io.rows.InputKind.TEXT;
import static sparksvi.internal.io.rows.InputKind.UCI;
import static sparksvi.internal.io.rows.InputKind.WORD_COUNTS;
import static sparksvi.internal.io.rows.InputKind.XLSX;

import java.util.Arrays;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;

/** Which settings apply to which inputs, so that none is ignored in silence. */
record FlagScope(ReadContext source, InputKind format) {

  /** Whether the input spells out its columns, as words or items. */
  boolean isLabelled() {
    return source.options.picksFields() || is(TEXT, BASKETS, WORD_COUNTS);
  }

  /** Refuses the first setting that does not apply. */
  void check(boolean hasArrays, boolean hasVectors) {
    ReadOptions options = source.options;
    boolean table = is(DELIMITED, XLSX);
    boolean frame = is(PARQUET, DELTA, TABLE);
    boolean records = table || frame || is(JSON_LINES, TAGGED, DATA_FRAME);
    boolean picked = options.picksFields();
    boolean triples = !options.triples.isEmpty();
    boolean sparse = is(LIBSVM, LDA_C, UCI, MATRIX_MARKET, TEN_X) && !hasArrays;
    boolean listed = is(DELIMITED, BASKETS);
    String ofRecords = "tables, JSON Lines, Parquet and references";
    boolean plain = (table || frame) && !picked && !hasVectors;
    refuse("--triples", triples, records, ofRecords);
    refuse(
        "--text-column",
        options.textColumn != null,
        records && !triples,
        ofRecords + " without --triples");
    refuse("--skip-empty-ids", options.skipEmptyIds, triples, "long tables");
    refuse("--quote", options.quote != null, listed, "delimited text");
    refuse("--layer", options.layer != null, hasArrays, ".h5ad, loom, 10x .h5 and .npz files");
    refuse("--sheet", options.sheet != null, is(XLSX), "Excel workbooks");
    refuse(
        "--keep-bookkeeping",
        options.keepBookkeeping,
        plain || is(TEN_X, H5AD, LOOM),
        "plain tables and single-cell data");
    refuse("--format", options.format != null, !is(DATA_FRAME), "files");
    refuse("--header", options.header != null, table || is(BASKETS), "tables and baskets");
    refuse(
        "--row-names",
        options.rowNames != null,
        (plain || is(BASKETS) || picked) && !triples,
        "plain tables, baskets and text columns");
    refuse(
        "--name-column",
        options.nameColumn != null,
        records && !triples,
        "plain tables, Parquet and text columns");
    refuse(
        "--drop-columns",
        !options.droppedColumns.isEmpty(),
        plain || is(TEN_X, H5AD, LOOM, BIOM),
        "plain tables, single-cell data and BIOM");
    refuse("--delimiter", options.delimiter != null, listed, "delimited text");
    refuse(
        "--decimal",
        options.decimal != null,
        sparse || is(WORD_COUNTS) || (is(DELIMITED) && options.textColumn == null),
        "numbers that are written as text");
    refuse("--first-id", options.firstId != null, sparse, "LIBSVM, LDA-C, UCI and Matrix Market");
    refuse(
        "--features-column",
        options.featuresColumn != null,
        hasVectors,
        "Parquet with a column of vectors");
    boolean readsNames =
        options.hasVocabularyFile() || options.stopWords != null || options.addedStopWords != null;
    refuse(
        "--encoding",
        options.encoding != null,
        readsNames || sparse || listed || is(TEXT, JSON_LINES, TAGGED, WORD_COUNTS),
        "text files");
    checkWords(options);
  }

  private void checkWords(ReadOptions options) {
    boolean text = is(TEXT) || options.textColumn != null;
    boolean labelled = isLabelled();
    String ofText = "raw text and text columns";
    refuse("--tokens", options.tokens != null, text, ofText);
    refuse("--language", options.language != null, text, ofText);
    refuse("--document-per-line", options.documentPerLine != null, is(TEXT), "raw text");
    refuse("--stop-words", options.stopWords != null, text, ofText);
    refuse("--add-stop-words", options.addedStopWords != null, text, ofText);
    refuse("--phrases", options.phrases, text, ofText);
    refuse(
        "--max-words",
        options.maxWords != null,
        labelled,
        "text, triples, baskets and word:count lines");
    boolean chooses =
        options.stopWords != null
            || options.addedStopWords != null
            || options.maxWords != null
            || options.minRows != null
            || options.maxRowFraction != null;
    if (chooses && options.model != null) {
      // These made the model's columns, so a script may well pass them again.
      source.note(
          "The model gives the columns, so --stop-words, --max-words, --min-rows and --max-row-fraction change none.");
    } else if (chooses && labelled && options.hasVocabularyFile()) {
      throw source.fault(
          "--vocabulary gives the columns, so --stop-words, --max-words, --min-rows and --max-row-fraction do not apply. Leave out one or the others.");
    }
  }

  private boolean is(InputKind... formats) {
    return Arrays.asList(formats).contains(format);
  }

  private void refuse(String flag, boolean isGiven, boolean applies, String scope) {
    if (isGiven && !applies) {
      String picker = source.options.textColumn != null ? "--text-column" : "--triples";
      String picking =
          source.options.picksFields() && source.options.named == null && !picker.equals(flag)
              ? " with " + picker
              : "";
      throw source.fault(
          "%s applies to %s, and this input is read as %s%s. Leave it out, or correct the format with --format."
              .formatted(flag, scope, format, picking));
    }
  }
}
