package sparksvi.internal.arrow;

/**
 * Entries between the shafts of a crossed {@link Arrow}. There may be one for each row of the data,
 * so they stay where those rows are, and are only multiplied by.
 */
public interface Coupling {
  /** Adds its product with each vector. They end with the shafts, and may lack any of the head. */
  void addProducts(double[][] vectors, double[][] products);

  /** Frees what other machines hold of it. */
  default void release() {}
}
