package sparksvi.benchmarks;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import sparksvi.math.RandomStream;

/**
 * Documents from 64 known topics, in 16 groups of four, in four areas of four groups. A document
 * belongs to one area, and mixes its groups and their topics unevenly. The topics share their
 * commonest words, by Zipf's law. The corpus is not drawn from the DEF itself.
 */
record PlantedCorpus(int words) implements Serializable {
  static final int BRANCHES = 4;
  static final int LAYERS = 3;
  static final int TOPICS = BRANCHES * BRANCHES * BRANCHES;

  /** A document has this many tokens on average, and a quarter as many more are held out. */
  static final int TOKENS = 112;

  private static final double WORD_SHAPE = 0.05;
  private static final double GROUP_SHAPE = 0.4;
  private static final int LENGTH_SHAPE = 4;

  /** How strongly a document uses the groups of other areas. */
  private static final double LEAK = 0.02;

  /** Word j is about as common as 1 / (j + this). */
  private static final double OFFSET = 10;

  /** By vocabulary size. Each JVM works the topics out once. */
  private static final Map<Integer, List<Urn>> KNOWN = new ConcurrentHashMap<>();

  /** The executors generate the documents, as the column "features". */
  Dataset<Row> documents(SparkSession spark, long count) {
    StructType schema = new StructType().add("features", SQLDataTypes.VectorType());
    MapFunction<Long, Row> generate = number -> RowFactory.create(document(number));
    return spark.range(count).map(generate, Encoders.row(schema));
  }

  /** A document depends only on its number. */
  SparseVector document(long number) {
    return tokens(number, 0, 1);
  }

  /** Further tokens of the same document. */
  SparseVector heldOut(long number) {
    return tokens(number, 1, 0.25);
  }

  /** Returns a topic's, a group's, an area's or the whole corpus's probability for each word. */
  double[] factor(int layer, int index) {
    int span = (int) Math.pow(BRANCHES, layer);
    double[] probabilities = new double[words];
    for (Urn topic : topics().subList(index * span, (index + 1) * span)) {
      Arrays.setAll(probabilities, word -> probabilities[word] + topic.probability(word) / span);
    }
    return probabilities;
  }

  private SparseVector tokens(long number, int part, double lengthRatio) {
    RandomStream own = RandomStream.of(0, number);
    Urn mix = mix(own);
    double length = DoubleStream.generate(own::nextExponential).limit(LENGTH_SHAPE).sum();
    RandomStream random = RandomStream.of(1, number, part);
    List<Urn> topics = topics();
    int[] drawn =
        new int[(int) (lengthRatio * length * TOKENS / LENGTH_SHAPE + random.nextDouble())];
    Arrays.setAll(drawn, token -> topics.get(mix.draw(random)).draw(random));
    return count(drawn);
  }

  private static Urn mix(RandomStream random) {
    int area = random.nextInt(BRANCHES);
    double[] weights = new double[TOPICS];
    for (int group = 0; group < TOPICS / BRANCHES; group++) {
      double use = gamma(GROUP_SHAPE, random) * (group / BRANCHES == area ? 1 : LEAK);
      for (int topic = group * BRANCHES; topic < (group + 1) * BRANCHES; topic++) {
        // A squared normal is a gamma of shape 1/2.
        double normal = random.nextGaussian();
        weights[topic] = use * normal * normal;
      }
    }
    return new Urn(weights);
  }

  private List<Urn> topics() {
    return KNOWN.computeIfAbsent(
        words, unused -> IntStream.range(0, TOPICS).mapToObj(this::topic).toList());
  }

  private Urn topic(int index) {
    RandomStream random = RandomStream.of(2, index);
    return new Urn(
        IntStream.range(0, words)
            .mapToDouble(word -> gamma(WORD_SHAPE, random) / (word + OFFSET))
            .toArray());
  }

  /** For a shape below 1, by Johnk's method. */
  private static double gamma(double shape, RandomStream random) {
    while (true) {
      double first = Math.pow(random.nextOpenUniform(), 1 / shape);
      double both = first + Math.pow(random.nextOpenUniform(), 1 / (1 - shape));
      if (both <= 1) {
        return first / both * random.nextExponential();
      }
    }
  }

  private SparseVector count(int[] drawn) {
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
    return new SparseVector(words, Arrays.copyOf(columns, size), Arrays.copyOf(counts, size));
  }

  /** Draws an index in proportion to its weight, by inversion with a guide table. */
  private static final class Urn {
    private static final int MAX_GUIDES = 8192;

    private final double[] cumulative;

    /** For each of some equal parts of the total, the first index that reaches into it. */
    private final int[] guides;

    Urn(double[] weights) {
      cumulative = weights;
      for (int i = 1; i < weights.length; i++) {
        cumulative[i] += cumulative[i - 1];
      }
      guides = new int[Math.min(MAX_GUIDES, weights.length)];
      for (int part = 0, index = 0; part < guides.length; part++) {
        while (cumulative[index] < total() * part / guides.length) {
          index++;
        }
        guides[part] = index;
      }
    }

    int draw(RandomStream random) {
      double uniform = random.nextOpenUniform();
      double point = uniform * total();
      int index = guides[(int) (uniform * guides.length)];
      while (cumulative[index] < point) {
        index++;
      }
      return index;
    }

    double probability(int index) {
      return (cumulative[index] - (index == 0 ? 0 : cumulative[index - 1])) / total();
    }

    private double total() {
      return cumulative[cumulative.length - 1];
    }
  }
}
