package sparksvi.internal.formula;

/** What a column of the data holds. Its name is saved. */
public enum ColumnType {
  NUMBER,
  BOOLEAN,
  TEXT,
  /** It is text that can only name groups or be given to {@code factor()}. */
  DATE
}
