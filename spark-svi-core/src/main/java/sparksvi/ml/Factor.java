package sparksvi.ml;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import sparksvi.BadInputException;
import sparksvi.Internal;
import sparksvi.internal.fitted.FactorReader;
import sparksvi.internal.fitted.FactorReader.WeightedPart;
import sparksvi.internal.fitted.Fitted;

/**
 * One factor, by its strongest parts. In layer 0 it is a topic, and its parts are columns of the
 * data. In a layer above, its parts are factors of the layer below.
 *
 * @param share its share of the training data. Those of a layer's factors sum to 1.
 * @param isLive whether the fit kept it on. A factor that is switched off has next to no share.
 * @param parts the strongest first
 * @param label a few column names to call it by. A topic's are its strongest. An upper factor's are
 *     those that set it apart from the rest of its layer.
 * @param parent the live factor of the layer above that supplies the most of it; none in the top
 *     layer
 */
public record Factor(
    int layer,
    int index,
    double share,
    boolean isLive,
    List<Part> parts,
    List<String> label,
    OptionalInt parent,
    Direction direction) {
  private static final int LABEL_WORDS = 8;

  /** Which way a factor moves its columns, in the rows that the model was fitted to. */
  public enum Direction {
    /** It makes them likelier in most rows. Every factor of counts does. */
    RAISES,

    /** It makes them less likely in most rows, so they are what those rows lack. */
    LOWERS,

    /** It makes them likelier in rows whose latent is above one half, and less so in the others. */
    BOTH
  }

  /**
   * A column or a lower factor, with its weight in a factor.
   *
   * @param name the column's name if it has one, and otherwise the index
   * @param weight the posterior mean, normalized so that all of a factor's parts sum to 1
   * @param stdDev the posterior standard deviation, on the same scale
   */
  public record Part(int index, String name, double weight, double stdDev) {}

  /** Only the library makes factors, so a later release may give them more components. */
  @Internal
  public Factor {
    parts = List.copyOf(parts);
    label = List.copyOf(label);
  }

  /**
   * Lists a layer's factors in order. Unless {@code all}, it leaves out those that are switched
   * off, in this layer and among their parts.
   */
  @Internal
  public static List<Factor> listOf(Fitted fitted, int layer, int maxParts, boolean all) {
    if (!fitted.kind().hasFactors()) {
      throw new BadInputException(
          "A " + fitted.kind() + " model has no factors. Fit a def or beta-gamma model.");
    }
    FactorReader reader = new FactorReader(fitted);
    List<List<WeightedPart>> strongest = reader.strongestParts(layer, maxParts);
    double[] shares = reader.shares(layer);
    BitSet live = reader.live(layer);
    List<List<Integer>> labels = reader.labels(layer, LABEL_WORDS);
    int[] parents = reader.mainParents(layer);
    IntPredicate isListed = all || layer == 0 ? part -> true : reader.live(layer - 1)::get;
    IntFunction<String> names = layer == 0 ? fitted.schema()::label : Integer::toString;

    List<Factor> factors = new ArrayList<>();
    for (int k = 0; k < shares.length; k++) {
      List<Part> parts =
          strongest.get(k).stream()
              .filter(part -> isListed.test(part.index()))
              .map(
                  part ->
                      new Part(
                          part.index(), names.apply(part.index()), part.weight(), part.stdDev()))
              .toList();
      List<String> label = labels.get(k).stream().map(fitted.schema()::label).toList();
      OptionalInt parent = parents.length == 0 ? OptionalInt.empty() : OptionalInt.of(parents[k]);
      factors.add(
          new Factor(layer, k, shares[k], live.get(k), parts, label, parent, direction(reader, k)));
    }
    return factors.stream().filter(factor -> all || factor.isLive).toList();
  }

  private static Direction direction(FactorReader reader, int factor) {
    if (reader.isAdditive() || reader.lean(factor) > 1) {
      return Direction.RAISES;
    }
    return reader.lean(factor) < -1 ? Direction.LOWERS : Direction.BOTH;
  }
}
