package sparksvi.internal.models.def;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import sparksvi.internal.models.poisson.Overlaps;
import sparksvi.internal.models.poisson.Sweeps;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/**
 * The hierarchy that a DEF starts from. In each layer the live factors come first, and each of them
 * has one parent in the layer above, which it shares with the factors that occur in the same rows.
 *
 * <p>Each factor is a point on the unit sphere, placed by the principal components of the factors'
 * correlations that hold more than one factor's variance. Ward's method joins the points, and the
 * number of groups is chosen by the mean silhouette (Rousseeuw, "Silhouettes: A Graphical Aid to
 * the Interpretation and Validation of Cluster Analysis").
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
  record TreeLayer(double[] sizes, int[] parents, double evenness) {}

  /**
   * Groups the topics that the sweeps found, then those groups, and so on up.
   *
   * @param scale multiplies every size
   */
  static FactorTree grow(Sweeps topics, List<Integer> widths, double scale, Pass.Runner runner) {
    double[] sizes =
        Arrays.stream(topics.sizes())
            .filter(size -> size > 0)
            .map(size -> size / topics.rows())
            .toArray();
    int liveTopics = sizes.length;
    int[] ancestors =
        IntStream.range(0, topics.width()).map(k -> k < liveTopics ? k : -1).toArray();
    List<TreeLayer> layers = new ArrayList<>();
    for (int layer = 0; layer < widths.size(); layer++) {
      Sums<Overlaps> together = Overlaps.inRows(runner, ancestors, sizes.length);
      double evenness = together.payload().evenness(Math.max(1, together.rows()));
      boolean isTop = layer == widths.size() - 1;
      int[] parents = isTop ? new int[0] : group(together, sizes, widths.get(layer + 1));
      layers.add(
          new TreeLayer(
              Arrays.stream(sizes).map(size -> size * scale).toArray(), parents, evenness));
      if (!isTop) {
        ancestors = Arrays.stream(ancestors).map(k -> k < 0 ? k : parents[k]).toArray();
        sizes = sumByParent(sizes, parents);
      }
    }
    return new FactorTree(layers);
  }

  private static double[] sumByParent(double[] sizes, int[] parents) {
    double[] sums = new double[Arrays.stream(parents).max().orElse(-1) + 1];
    for (int child = 0; child < parents.length; child++) {
      sums[parents[child]] += sizes[child];
    }
    return sums;
  }

  /**
   * Returns each factor's group, numbered from 0. There are at most half as many groups as factors,
   * and only one if the correlations are no more than chance would give so many rows.
   */
  private static int[] group(Sums<Overlaps> together, double[] sizes, int maxGroups) {
    int size = sizes.length;
    long rows = together.rows();
    int most = Math.min(maxGroups, size / 2);
    if (most < 2) {
      return new int[size];
    }
    EigenDecomposition components =
        new EigenDecomposition(MatrixUtils.createRealMatrix(together.payload().correlations(rows)));
    // Marchenko and Pastur's edge, for shares that sum to 1 and so lack one direction.
    double chance = Math.pow(1 + Math.sqrt((double) size / rows), 2) * size / (size - 1);
    if (components.getRealEigenvalue(0) <= chance) {
      return new int[size];
    }
    double[][] distances = distances(components);
    // A small factor is placed poorly, and should join a group before it becomes one of its own.
    double average = Arrays.stream(sizes).average().orElseThrow();
    double[] weights = Arrays.stream(sizes).map(own -> Math.min(1, own / average)).toArray();
    double[][] costs = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        costs[i][j] = Math.pow(distances[i][j], 2) / (1 / weights[i] + 1 / weights[j]);
      }
    }
    int[] groups = IntStream.range(0, size).toArray();
    List<Cut> cuts = new ArrayList<>();
    for (int count = size - 1; count >= 2; count--) {
      joinCheapest(costs, weights, groups);
      if (count <= most) {
        cuts.add(new Cut(count, groups.clone(), silhouettes(distances, groups)));
      }
    }
    return choose(
        cuts, Arrays.stream(components.getRealEigenvalues()).filter(value -> value > 1).count());
  }

  /** One way to group the factors. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Cut(int count, int[] groups, SummaryStatistics silhouettes) {
    double score() {
      return silhouettes.getMean();
    }
  }

  /** Silhouettes often tie within their noise, and then the number of components decides. */
  private static int[] choose(List<Cut> cuts, long components) {
    Cut best = Collections.max(cuts, Comparator.comparingDouble(Cut::score));
    double error = best.silhouettes().getStandardDeviation() / Math.sqrt(best.groups().length);
    int[] groups =
        cuts.stream()
            .filter(cut -> cut.score() >= best.score() - error)
            .min(Comparator.comparingLong(cut -> Math.abs(cut.count() - components)))
            .orElseThrow()
            .groups();
    List<Integer> names = Arrays.stream(groups).distinct().boxed().toList();
    return Arrays.stream(groups).map(names::indexOf).toArray();
  }

  private static double[][] distances(EigenDecomposition components) {
    double[] excess =
        Arrays.stream(components.getRealEigenvalues())
            .map(value -> Math.max(0, value - 1))
            .toArray();
    RealMatrix products =
        components
            .getV()
            .multiply(MatrixUtils.createRealDiagonalMatrix(excess))
            .multiply(components.getVT());
    double[][] distances = new double[excess.length][excess.length];
    for (int i = 0; i < excess.length; i++) {
      for (int j = 0; j < i; j++) {
        double lengths =
            Math.sqrt(
                Math.max(Double.MIN_NORMAL, products.getEntry(i, i) * products.getEntry(j, j)));
        distances[i][j] = Math.sqrt(Math.max(0, 2 - 2 * products.getEntry(i, j) / lengths));
        distances[j][i] = distances[i][j];
      }
    }
    return distances;
  }

  /**
   * A group goes by the number of its first member. Costs follow Lance and Williams's recurrence.
   */
  private static void joinCheapest(double[][] costs, double[] weights, int[] groups) {
    int[] names = Arrays.stream(groups).distinct().toArray();
    int first = names[0];
    int second = names[1];
    for (int i = 0; i < names.length; i++) {
      for (int j = i + 1; j < names.length; j++) {
        if (costs[names[i]][names[j]] < costs[first][second]) {
          first = names[i];
          second = names[j];
        }
      }
    }
    double joining = costs[first][second];
    for (int other : names) {
      costs[first][other] =
          ((weights[first] + weights[other]) * costs[first][other]
                  + (weights[second] + weights[other]) * costs[second][other]
                  - weights[other] * joining)
              / (weights[first] + weights[second] + weights[other]);
      costs[other][first] = costs[first][other];
    }
    weights[first] += weights[second];
    for (int i = 0; i < groups.length; i++) {
      groups[i] = groups[i] == second ? first : groups[i];
    }
  }

  /** A point that is alone in its group scores 0. */
  private static SummaryStatistics silhouettes(double[][] distances, int[] groups) {
    int[] sizes = new int[groups.length];
    for (int group : groups) {
      sizes[group]++;
    }
    SummaryStatistics silhouettes = new SummaryStatistics();
    for (int point = 0; point < groups.length; point++) {
      double[] sums = new double[groups.length];
      for (int other = 0; other < groups.length; other++) {
        sums[groups[other]] += distances[point][other];
      }
      int own = groups[point];
      if (sizes[own] > 1) {
        double within = sums[own] / (sizes[own] - 1);
        double beyond =
            IntStream.range(0, sums.length)
                .filter(name -> name != own && sizes[name] > 0)
                .mapToDouble(name -> sums[name] / sizes[name])
                .min()
                .orElseThrow();
        silhouettes.addValue(
            (beyond - within) / Math.max(Double.MIN_NORMAL, Math.max(within, beyond)));
      } else {
        silhouettes.addValue(0);
      }
    }
    return silhouettes;
  }
}
