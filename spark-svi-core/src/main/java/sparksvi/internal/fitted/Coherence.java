package sparksvi.internal.fitted;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import sparksvi.internal.data.SparseRow;

/**
 * Whether each topic's strongest columns occur in the same rows: the normalized pointwise mutual
 * information of their pairs (Lau, Newman and Baldwin, "Machine Reading Tea Leaves").
 *
 * @param columns by topic
 */
@SuppressWarnings("ArrayRecordComponent")
public record Coherence(int[][] columns, double[] shares) implements Serializable {
  private static final int WORDS = 10;

  /** Prepares for a model's topics. */
  public static Coherence of(FactorReader reader) {
    int[][] columns =
        reader.strongestColumns(WORDS).stream()
            .map(topic -> topic.stream().mapToInt(column -> column).toArray())
            .toArray(int[][]::new);
    return new Coherence(columns, reader.shares(0));
  }

  /** Counts the rows that have each pair of each topic's columns, and each column with itself. */
  long[] count(List<SparseRow> rows) {
    long[] pairRows = new long[columns.length * WORDS * WORDS];
    boolean[] has = new boolean[WORDS];
    for (SparseRow row : rows) {
      for (int topic = 0; topic < columns.length; topic++) {
        for (int i = 0; i < columns[topic].length; i++) {
          int entry = Arrays.binarySearch(row.columns, columns[topic][i]);
          has[i] = entry >= 0 && row.values[entry] > 0;
          for (int j = 0; has[i] && j <= i; j++) {
            pairRows[at(topic, i, j)] += has[j] ? 1 : 0;
          }
        }
      }
    }
    return pairRows;
  }

  /** Returns the mean over the topics, weighed by their shares, from the counts in so many rows. */
  public double score(long[] pairRows, long rows) {
    double score = 0;
    for (int topic = 0; topic < columns.length; topic++) {
      int words = columns[topic].length;
      for (int i = 0; i < words; i++) {
        for (int j = 0; j < i; j++) {
          double information =
              information(
                  pairRows[at(topic, i, j)],
                  pairRows[at(topic, i, i)],
                  pairRows[at(topic, j, j)],
                  rows);
          score += shares[topic] * information / (words * (words - 1) / 2.0);
        }
      }
    }
    return score;
  }

  /** Columns that never meet score -1, and those that are in every row tell nothing. */
  private static double information(long both, long first, long second, long rows) {
    if (both == 0 || both == rows) {
      return both == 0 ? -1 : 0;
    }
    return Math.log((double) both * rows / first / second) / Math.log((double) rows / both);
  }

  private static int at(int topic, int i, int j) {
    return (topic * WORDS + i) * WORDS + j;
  }
}
