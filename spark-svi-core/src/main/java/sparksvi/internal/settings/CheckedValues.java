package sparksvi.internal.settings;

/** The values of a type that pass a test. */
record CheckedValues<T>(Class<T> type, Check<T> check) implements Values<T> {
  @Override
  public boolean include(T value) {
    return check.test(value);
  }
}
