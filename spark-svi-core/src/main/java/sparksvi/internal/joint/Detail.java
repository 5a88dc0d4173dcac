package sparksvi.internal.joint;

/** How much is wanted of a log joint. Each includes those before it. */
public enum Detail {
  VALUE,
  /** The gradient, and the curvature among the inner coordinates. */
  SLOPES,
  /** The curvature among all of them. */
  CURVATURE;

  /** Returns the first coordinate that has a row in the curvature. */
  public int firstCurved(Layout layout) {
    return this == CURVATURE ? 0 : layout.outer();
  }
}
