package sparksvi.internal.io.text;

import static sparksvi.internal.io.rows.LabelledColumns.TOTAL;

import java.util.List;
import java.util.Objects;
import org.apache.spark.api.java.JavaPairRDD;
import scala.Tuple2;
import sparksvi.internal.Messages;
import sparksvi.internal.io.rows.LabelledColumns;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.rows.ValueRule;

/**
 * Chooses the pairs of words to join, by normalized pointwise mutual information. That is ln(p(a b)
 * / p(a) p(b)) / -ln p(a b): 0 for words that meet by chance, and 1 for those that never part.
 */
final class Phrases {
  private static final int LEAST_COUNT = 5;
  private static final double LEAST_SCORE = 0.5;

  private Phrases() {}

  /** Returns the most frequent of the pairs that pass, from the counts of words and pairs. */
  static List<String> find(ReadContext source, Scan counts) {
    JavaPairRDD<String, Double> all =
        LabelledColumns.sums(counts, ValueRule.NONE).mapValues(sums -> sums[TOTAL]);
    double size = all.filter(label -> !label._1().contains(" ")).values().fold(0.0, Double::sum);
    JavaPairRDD<String, Double> common = all.filter(label -> label._2() >= LEAST_COUNT);
    JavaPairRDD<String, Double> pairs = common.filter(label -> label._1().contains(" "));
    JavaPairRDD<String, Double> byChance =
        pairs
            .flatMapValues(count -> List.of(0, 1).iterator())
            .mapToPair(side -> new Tuple2<>(side._1().split(" ", -1)[side._2()], side._1()))
            .join(common)
            .mapToPair(word -> new Tuple2<>(word._2()._1(), word._2()._2() / size))
            .reduceByKey((first, second) -> first * second);
    List<String> found =
        LabelledColumns.largest(
            pairs
                .join(byChance)
                .filter(pair -> score(pair._2()._1() / size, pair._2()._2()) >= LEAST_SCORE)
                .mapValues(pair -> new double[] {pair._1()}),
            Objects.requireNonNullElse(source.options.maxWords, TextFormat.USUAL_WORDS));
    source.note(
        found.isEmpty()
            ? "No two words go together often enough to be a phrase."
            : "Found %s, such as %s."
                .formatted(Messages.count(found.size(), "phrase"), found.get(0).replace(' ', '_')));
    return found;
  }

  /** Returns the pairs that these columns' names join. */
  static List<String> among(ReadContext source, List<String> names) {
    List<String> pairs =
        names.stream()
            .filter(name -> name.matches("[^_]+_[^_]+"))
            .map(name -> name.replace('_', ' '))
            .toList();
    if (pairs.isEmpty()) {
      throw source.fault(
          "none of the given words is a phrase, like new_york. Leave --phrases out.");
    }
    return pairs;
  }

  private static double score(double share, double shareByChance) {
    return Math.log(share / shareByChance) / -Math.log(share);
  }
}
