package sparksvi.io;

/** The values that a model can take. {@link MatrixReader} reports any other with its place. */
public enum AllowedValues {
  /** Any finite number. */
  ANY,
  /** Whole numbers from zero up. */
  COUNTS,
  /** Zero and one. */
  BINARY
}
