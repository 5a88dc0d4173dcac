package sparksvi.internal.models.betagamma;

/**
 * The rule for a number, at least 1, that divides the step of a row or a column. A step that is too
 * long makes each move reverse the last, so the number is multiplied by {@code rise} then, and by
 * {@code ease} otherwise.
 */
record Stiffness(float rise, float ease) {
  /** The agreement is an inner product of the last two moves. */
  float after(float stiffness, double agreement) {
    return agreement < 0 ? stiffness * rise : Math.max(1, stiffness * ease);
  }
}
