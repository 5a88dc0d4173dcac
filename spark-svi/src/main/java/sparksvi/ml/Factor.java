package sparksvi.ml;

import java.util.List;

/**
 * One factor, by its strongest parts. In layer 0 it is a topic, and its parts are columns of the
 * data. In a layer above, its parts are factors of the layer below.
 */
public final class Factor {
  private final int layer;
  private final int index;
  private final double share;
  private final List<Part> parts;

  /** A column or a lower factor, with its weight in a factor. */
  public static final class Part {
    private final int index;
    private final String name;
    private final double weight;
    private final double stdDev;

    Part(int index, String name, double weight, double stdDev) {
      this.index = index;
      this.name = name;
      this.weight = weight;
      this.stdDev = stdDev;
    }

    public int index() {
      return index;
    }

    /** The column's name if it has one, and otherwise the index. */
    public String name() {
      return name;
    }

    /** The posterior mean, normalized so that all of a factor's parts sum to 1. */
    public double weight() {
      return weight;
    }

    /** The posterior standard deviation, on the same scale. */
    public double stdDev() {
      return stdDev;
    }
  }

  Factor(int layer, int index, double share, List<Part> parts) {
    this.layer = layer;
    this.index = index;
    this.share = share;
    this.parts = List.copyOf(parts);
  }

  public int layer() {
    return layer;
  }

  public int index() {
    return index;
  }

  /** As {@link FactorModel#factorShares}. */
  public double share() {
    return share;
  }

  /** The strongest first. */
  public List<Part> parts() {
    return parts;
  }
}
