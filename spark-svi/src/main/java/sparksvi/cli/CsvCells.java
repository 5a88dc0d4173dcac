package sparksvi.cli;

/** Writes users' text into CSV files so that a spreadsheet shows it and never runs it. */
final class CsvCells {
  /** The characters that start a formula, with their full-width forms. */
  private static final String FORMULA_STARTS = "=+-@\uff1d\uff0b\uff0d\uff20";

  private CsvCells() {}

  /**
   * Returns a cell for text. It is quoted if any spreadsheet might split it, and has an apostrophe
   * before anything that could be taken for a formula.
   */
  static String text(String text) {
    String visible = text.stripLeading();
    boolean isFormula =
        (!visible.isEmpty() && FORMULA_STARTS.indexOf(visible.charAt(0)) >= 0)
            || text.startsWith("\t")
            || text.startsWith("\r");
    boolean needsQuotes =
        isFormula
            || !text.equals(text.strip())
            || text.chars().anyMatch(c -> ",;\"\t\r\n".indexOf(c) >= 0);
    if (!needsQuotes) {
      return text;
    }
    return "\"" + (isFormula ? "'" : "") + text.replace("\"", "\"\"") + "\"";
  }
}
