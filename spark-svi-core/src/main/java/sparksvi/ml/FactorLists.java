package sparksvi.ml;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.data.Schema;
import sparksvi.internal.fitted.FactorReader;
import sparksvi.internal.fitted.FactorReader.WeightedPart;
import sparksvi.internal.fitted.HierarchyReader;

/** Describes a model's layers as {@link Factor}s. */
record FactorLists(FactorReader reader, Schema columns) {
  private static final int LABEL_WORDS = 8;

  List<Factor> of(int layer, int maxParts) {
    List<List<WeightedPart>> parts = reader.strongestParts(layer, maxParts);
    double[] shares = reader.shares(layer);
    BitSet live = reader.live(layer);
    HierarchyReader hierarchy = new HierarchyReader(reader);
    List<List<Integer>> labels =
        layer == 0
            ? reader.strongestColumns(LABEL_WORDS)
            : hierarchy.distinctiveColumns(layer, LABEL_WORDS);
    int[] parents = layer + 1 < reader.layers() ? hierarchy.mainParents(layer) : null;
    return IntStream.range(0, shares.length)
        .mapToObj(
            k ->
                new Factor(
                    layer,
                    k,
                    shares[k],
                    live.get(k),
                    parts.get(k).stream().map(part -> named(layer, part)).toList(),
                    labels.get(k).stream().map(columns::label).toList(),
                    parents == null ? -1 : parents[k],
                    direction(k)))
        .toList();
  }

  /** Leaves out the factors that are switched off, in this layer and among their parts. */
  List<Factor> live(int layer, int maxParts) {
    BitSet below = layer == 0 ? null : reader.live(layer - 1);
    return of(layer, maxParts).stream()
        .filter(Factor::isLive)
        .map(factor -> below == null ? factor : factor.keeping(part -> below.get(part.index())))
        .toList();
  }

  private Factor.Direction direction(int factor) {
    if (reader.isAdditive()) {
      return Factor.Direction.RAISES;
    }
    double lean = reader.lean(factor);

    return lean > 1
        ? Factor.Direction.RAISES
        : lean < -1 ? Factor.Direction.LOWERS : Factor.Direction.BOTH;
  }

  private Factor.Part named(int layer, WeightedPart part) {
    String name = layer == 0 ? columns.label(part.index()) : Integer.toString(part.index());
    return new Factor.Part(part.index(), name, part.weight(), part.stdDev());
  }
}
