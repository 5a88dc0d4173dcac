package sparksvi.internal.models.def;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.models.poisson.OverlapPass;
import sparksvi.internal.models.poisson.Overlaps;
import sparksvi.internal.models.poisson.Sweeps;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/**
 * The hierarchy that a DEF starts from. In each layer the live factors come first, and each of them
 * has one parent in the layer above.
 */
record FactorTree(List<TreeLayer> layers) {
  /**
   * One layer's live factors.
   *
   * @param sizes each one's expected count in a typical row
   * @param parents each one's parent; empty in the top layer
   * @param evenness as {@link Overlaps#evenness}
   */
  @SuppressWarnings("ArrayRecordComponent")
  record TreeLayer(double[] sizes, int[] parents, double evenness) {
    int live() {
      return sizes.length;
    }
  }

  /** Groups the topics that the sweeps found, then those groups, and so on up. */
  static FactorTree grow(Sweeps topics, List<Integer> widths, Pass.Runner runner) {
    double[] sizes =
        Arrays.stream(topics.sizes())
            .filter(size -> size > 0)
            .map(size -> size / topics.rows())
            .toArray();
    int liveTopics = sizes.length;
    List<Integer> ancestors =
        IntStream.range(0, topics.width()).mapToObj(k -> k < liveTopics ? k : -1).toList();
    List<TreeLayer> layers = new ArrayList<>();
    for (int layer = 0; layer < widths.size(); layer++) {
      Sums<Overlaps> together =
          runner.run(new OverlapPass(ancestors, sizes.length), NoPayload.NOTHING);
      double evenness = together.payload().evenness(Math.max(1, together.rows()));
      boolean isTop = layer == widths.size() - 1;
      int[] parents =
          isTop
              ? new int[0]
              : Grouping.of(correlations(together), sizes, together.rows(), widths.get(layer + 1));
      layers.add(new TreeLayer(sizes, parents, evenness));
      if (!isTop) {
        ancestors = ancestors.stream().map(k -> k < 0 ? k : parents[k]).toList();
        sizes = sumByParent(sizes, parents);
      }
    }
    return new FactorTree(layers);
  }

  /** Returns the tree with all its sizes multiplied. */
  FactorTree scaled(double scale) {
    return new FactorTree(
        layers.stream()
            .map(
                layer ->
                    new TreeLayer(
                        Arrays.stream(layer.sizes()).map(size -> size * scale).toArray(),
                        layer.parents(),
                        layer.evenness()))
            .toList());
  }

  private static double[][] correlations(Sums<Overlaps> together) {
    double[][] correlations = new double[together.payload().width()][together.payload().width()];
    for (int i = 0; i < correlations.length; i++) {
      correlations[i][i] = 1;
      for (int j = 0; j < i; j++) {
        correlations[i][j] = together.payload().correlation(i, j, together.rows());
        correlations[j][i] = correlations[i][j];
      }
    }
    return correlations;
  }

  private static double[] sumByParent(double[] sizes, int[] parents) {
    double[] sums = new double[Arrays.stream(parents).max().orElse(-1) + 1];
    for (int child = 0; child < parents.length; child++) {
      sums[parents[child]] += sizes[child];
    }
    return sums;
  }
}
