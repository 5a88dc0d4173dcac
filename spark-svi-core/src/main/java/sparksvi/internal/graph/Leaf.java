package sparksvi.internal.graph;

import java.io.Serializable;

/**
 * A number that a formula is given. Variables are on their unconstrained scale.
 *
 * @param slot which field or grouping
 * @param index which element or coordinate
 * @param stride for a product, the distance between its coefficients
 */
public record Leaf(Kind kind, int slot, int index, int stride) implements Serializable {
  /** Where a leaf's number comes from. */
  public enum Kind {
    /** A field that is one number. */
    NUMBER,
    /** An element of a field that is a vector. */
    ELEMENT,
    /** 1 if the fit never saw the row's group, and otherwise 0. */
    UNSEEN,
    /** A uniform draw. The rows of a group share it, if the slot is a grouping. */
    NOISE,
    GLOBAL,
    /** A coordinate of the row's group. */
    GROUP,
    /** A coordinate of the row's own latents. */
    LOCAL,
    /** A vector field, dense or sparse, times the global coordinates that start at the index. */
    PRODUCT
  }

  /** The slots of noise that belongs to no grouping. */
  public static final int EACH_ROW = -1;

  public static final int ALL_ROWS = -2;

  public static Leaf of(Kind kind, int slot, int index) {
    return new Leaf(kind, slot, index, 0);
  }

  public boolean isField() {
    return kind == Kind.NUMBER || kind == Kind.ELEMENT;
  }
}
