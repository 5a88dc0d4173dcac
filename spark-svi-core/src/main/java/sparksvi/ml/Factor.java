package sparksvi.ml;

import java.util.List;
import java.util.OptionalInt;
import java.util.function.Predicate;
import sparksvi.BadInputException;
import sparksvi.Internal;
import sparksvi.internal.fitted.FactorReader;
import sparksvi.internal.fitted.Fitted;

/**
 * One factor, by its strongest parts. In layer 0 it is a topic, and its parts are columns of the
 * data. In a layer above, its parts are factors of the layer below.
 */
public final class Factor {
  private final int layer;
  private final int index;
  private final double share;
  private final boolean isLive;
  private final List<Part> parts;
  private final List<String> label;
  private final int parent;
  private final Direction direction;

  /** Which way a factor moves its columns, in the rows that the model was fitted to. */
  public enum Direction {
    /** It makes them likelier in most rows. Every factor of counts does. */
    RAISES,

    /** It makes them less likely in most rows, so they are what those rows lack. */
    LOWERS,

    /** It makes them likelier in rows whose latent is above one half, and less so in the others. */
    BOTH
  }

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

  Factor(
      int layer,
      int index,
      double share,
      boolean isLive,
      List<Part> parts,
      List<String> label,
      int parent,
      Direction direction) {
    this.isLive = isLive;
    this.label = List.copyOf(label);
    this.parent = parent;
    this.direction = direction;
    this.layer = layer;
    this.index = index;
    this.share = share;
    this.parts = List.copyOf(parts);
  }

  /** Lists a layer's factors in order, with those that are switched off if {@code all}. */
  @Internal
  public static List<Factor> listOf(Fitted fitted, int layer, int maxParts, boolean all) {
    if (!fitted.kind().hasFactors()) {
      throw new BadInputException(
          "A " + fitted.kind() + " model has no factors. Fit a def or beta-gamma model.");
    }
    FactorLists lists = new FactorLists(new FactorReader(fitted), fitted.schema());
    return all ? lists.of(layer, maxParts) : lists.live(layer, maxParts);
  }

  public int layer() {
    return layer;
  }

  public int index() {
    return index;
  }

  /** Its share of the training data. Those of a layer's factors sum to 1. */
  public double share() {
    return share;
  }

  /** The strongest first. */
  public List<Part> parts() {
    return parts;
  }

  /** Whether the fit kept it on. A factor that is switched off has next to no share. */
  public boolean isLive() {
    return isLive;
  }

  /**
   * A few column names to call it by. A topic's are its strongest. An upper factor's are those that
   * set it apart from the rest of its layer.
   */
  public List<String> label() {
    return label;
  }

  /** The live factor of the layer above that supplies the most of it; none in the top layer. */
  public OptionalInt parent() {
    return parent < 0 ? OptionalInt.empty() : OptionalInt.of(parent);
  }

  public Direction direction() {
    return direction;
  }

  Factor keeping(Predicate<Part> wanted) {
    return new Factor(
        layer,
        index,
        share,
        isLive,
        parts.stream().filter(wanted).toList(),
        label,
        parent,
        direction);
  }
}
