package sparksvi.internal.fitted;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Reads how the layers of a model of counts hang together. */
public record HierarchyReader(FactorReader reader) {
  /** Lets a factor that is like the whole data be named by its commonest columns. */
  private static final double COMMONNESS = 0.05;

  /** Returns, for each factor of a layer, the live one above that supplies the most of it. */
  public int[] mainParents(int layer) {
    double[][] strengths = reader.strengths(layer + 1);
    double[] shares = reader.shares(layer + 1);
    List<Integer> live = reader.live(layer + 1).stream().boxed().toList();
    return IntStream.range(0, strengths[0].length)
        .map(
            child ->
                Collections.max(
                    live, Comparator.comparingDouble(k -> shares[k] * strengths[k][child])))
        .toArray();
  }

  /**
   * Returns, for each factor of an upper layer, the columns that set it apart: those with the
   * largest terms p log(p / q) in its divergence from the whole layer.
   */
  public List<List<Integer>> distinctiveColumns(int layer, int count) {
    double[][] columns = reader.strengths(0);
    for (int above = 1; above <= layer; above++) {
      double[][] below = columns;
      columns =
          Arrays.stream(reader.strengths(above))
              .map(weights -> mix(weights, below))
              .toArray(double[][]::new);
    }
    double[] whole = mix(reader.shares(layer), columns);
    List<List<Integer>> labels = new ArrayList<>();
    for (double[] own : columns) {
      double[] terms = new double[own.length];
      Arrays.setAll(terms, d -> own[d] * (COMMONNESS + Math.log(own[d] / whole[d])));
      labels.add(FactorReader.strongest(terms, count));
    }
    return labels;
  }

  private static double[] mix(double[] weights, double[][] rows) {
    double[] mixture = new double[rows[0].length];
    for (int row = 0; row < rows.length; row++) {
      for (int column = 0; column < mixture.length; column++) {
        mixture[column] += weights[row] * rows[row][column];
      }
    }
    return mixture;
  }
}
