package sparksvi.internal.report;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.report.InputRows.Inferred;

/**
 * Finds the rows in which each factor is strongest, in one pass. Only those few rows' names and
 * previews leave the executors. A tie goes to the earlier row, however the rows are partitioned.
 */
final class StrongestRows {
  static final int PER_FACTOR = 5;

  private static final Comparator<Entry> STRONGEST_FIRST =
      Comparator.<Entry>comparingDouble(entry -> -entry.strength)
          .thenComparingLong(entry -> entry.index);

  private StrongestRows() {}

  /** A row's place in one factor's ranking. */
  static final class Entry implements Serializable {
    private static final long serialVersionUID = 1L;

    final long index;
    final String name;
    final double strength;
    String preview = "";

    /** Held only until the partition's winners are known, since a preview is dear. */
    private @Nullable SparseRow features;

    private Entry(Inferred row, double strength) {
      index = row.index();
      name = row.name();
      features = row.data();
      this.strength = strength;
    }
  }

  /**
   * Returns a ranking for each of {@code factors}, in their order.
   *
   * @param rows from {@link InputRows#infer}, with every factor's strength as the output
   */
  static List<List<Entry>> find(
      JavaRDD<Inferred> rows, int[] factors, Function<SparseRow, String> preview) {
    return rows.mapPartitions(part -> List.of(rank(part, factors, preview)).iterator())
        .treeReduce(StrongestRows::merge);
  }

  private static List<List<Entry>> rank(
      Iterator<Inferred> rows, int[] factors, Function<SparseRow, String> preview)
      throws Exception {
    List<List<Entry>> rankings = new ArrayList<>();
    for (int i = 0; i < factors.length; i++) {
      rankings.add(new ArrayList<>());
    }
    while (rows.hasNext()) {
      Inferred row = rows.next();
      // An empty row's latents are the prior's, and say nothing about it.
      if (row.data().values.length > 0) {
        for (int i = 0; i < factors.length; i++) {
          offer(rankings.get(i), new Entry(row, row.output()[factors[i]]));
        }
      }
    }
    Map<Long, String> previews = new HashMap<>();
    for (Entry entry : rankings.stream().flatMap(List::stream).toList()) {
      String known = previews.get(entry.index);
      entry.preview = known == null ? preview.call(entry.features) : known;
      entry.features = null;
      previews.put(entry.index, entry.preview);
    }
    return rankings;
  }

  private static List<List<Entry>> merge(List<List<Entry>> some, List<List<Entry>> others) {
    for (int i = 0; i < some.size(); i++) {
      for (Entry entry : others.get(i)) {
        offer(some.get(i), entry);
      }
    }
    return some;
  }

  private static void offer(List<Entry> ranking, Entry entry) {
    int place = ranking.size();
    while (place > 0 && STRONGEST_FIRST.compare(entry, ranking.get(place - 1)) < 0) {
      place--;
    }
    ranking.add(place, entry);
    if (ranking.size() > PER_FACTOR) {
      ranking.remove(PER_FACTOR);
    }
  }
}
