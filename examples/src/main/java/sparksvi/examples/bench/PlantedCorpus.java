package sparksvi.examples.bench;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksvi.math.RandomStream;

/**
 * Documents that each mix three of some known topics. Every topic ranks the whole vocabulary in an
 * order of its own, and uses it by Zipf's law.
 */
final class PlantedCorpus implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int TOPICS_PER_DOCUMENT = 3;

  /** The word of rank r has a weight of about 1 / (r + this). */
  private static final double OFFSET = 10;

  private final int words;
  private final int topics;
  private final int tokens;

  /** [topic][rank]: the word. Each task works it out for itself. */
  private transient int @Nullable [][] rankings;

  PlantedCorpus(int words, int topics, int tokens) {
    this.words = words;
    this.topics = topics;
    this.tokens = tokens;
  }

  /** The executors generate the documents. Each depends only on its number. */
  Dataset<Row> documents(SparkSession spark, long count) {
    StructType schema = new StructType().add("features", SQLDataTypes.VectorType());
    MapFunction<Long, Row> generate = number -> RowFactory.create(document(number));
    return spark.range(count).map(generate, Encoders.row(schema));
  }

  Vector document(long number) {
    RandomStream random = RandomStream.of(0, number);
    int[] mixed = new int[TOPICS_PER_DOCUMENT];
    double[] cumulative = new double[mixed.length];
    double total = 0;
    for (int part = 0; part < mixed.length; part++) {
      mixed[part] = (int) (random.nextOpenUniform() * topics);
      total += random.nextExponential();
      cumulative[part] = total;
    }
    int[] drawn = new int[tokens];
    for (int token = 0; token < tokens; token++) {
      double point = random.nextOpenUniform() * total;
      int part = 0;
      while (cumulative[part] < point) {
        part++;
      }
      int rank = (int) (OFFSET * Math.expm1(random.nextOpenUniform() * logRange()));
      drawn[token] = word(mixed[part], Math.min(rank, words - 1));
    }
    return count(drawn);
  }

  /** A topic's probability for each word. */
  double[] topic(int topic) {
    double[] probabilities = new double[words];
    for (int rank = 0; rank < words; rank++) {
      probabilities[word(topic, rank)] = Math.log1p(1 / (rank + OFFSET)) / logRange();
    }
    return probabilities;
  }

  /** For each planted topic, its cosine with the nearest fitted one, in ascending order. */
  double[] recovery(Matrix fitted) {
    double[] norms = new double[fitted.numRows()];
    for (int word = 0; word < words; word++) {
      for (int k = 0; k < norms.length; k++) {
        norms[k] += fitted.apply(k, word) * fitted.apply(k, word);
      }
    }
    return IntStream.range(0, topics)
        .mapToObj(topic -> Vectors.dense(topic(topic)))
        .mapToDouble(
            planted -> {
              double[] dots = fitted.multiply(planted).values();
              return IntStream.range(0, dots.length)
                      .mapToDouble(k -> dots[k] / Math.sqrt(norms[k]))
                      .max()
                      .orElseThrow()
                  / Vectors.norm(planted, 2);
            })
        .sorted()
        .toArray();
  }

  private double logRange() {
    return Math.log1p(words / OFFSET);
  }

  private int word(int topic, int rank) {
    if (rankings == null) {
      rankings = IntStream.range(0, topics).mapToObj(this::ranking).toArray(int[][]::new);
    }
    return rankings[topic][rank];
  }

  private int[] ranking(int topic) {
    int[] ranking = IntStream.range(0, words).toArray();
    ArrayUtils.shuffle(ranking, new Random(RandomStream.key(1, topic)));
    return ranking;
  }

  private Vector count(int[] drawn) {
    Arrays.sort(drawn);
    int[] columns = new int[drawn.length];
    double[] counts = new double[drawn.length];
    int size = 0;
    for (int word : drawn) {
      if (size == 0 || columns[size - 1] != word) {
        columns[size++] = word;
      }
      counts[size - 1]++;
    }
    return Vectors.sparse(words, Arrays.copyOf(columns, size), Arrays.copyOf(counts, size));
  }
}
