package sparksvi.examples;

import java.util.Comparator;
import java.util.stream.LongStream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.CountVectorizer;
import org.apache.spark.ml.feature.CountVectorizerModel;
import org.apache.spark.ml.feature.RegexTokenizer;
import org.apache.spark.ml.feature.StopWordsRemover;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.ml.SparseGammaDEF;

/** Finds the topics of raw text, with a document on each line. Arguments: [FILE [TOPICS]]. */
public final class TextTopics {
  private TextTopics() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("TextTopics").getOrCreate();
    Dataset<Row> lines = spark.read().text(args.length > 0 ? args[0] : "data/sentences.txt");
    int topics = args.length > 1 ? Integer.parseInt(args[1]) : 4;
    describeTopics(lines, topics).select("topic", "share", "terms").show(topics, false);
    spark.stop();
  }

  static Dataset<Row> describeTopics(Dataset<Row> lines, int topics) {
    PipelineStage[] stages = {
      new RegexTokenizer().setInputCol("value").setOutputCol("tokens").setPattern("\\P{L}+"),
      new StopWordsRemover().setInputCol("tokens").setOutputCol("words"),
      new CountVectorizer().setInputCol("words").setOutputCol("features").setMinDF(3)
    };
    PipelineModel counter = new Pipeline().setStages(stages).fit(lines);
    Dataset<Row> counts = counter.transform(lines);

    // CountVectorizer keeps its words to itself, rather than in its column's metadata.
    String[] words = ((CountVectorizerModel) counter.stages()[2]).vocabulary();
    SparseGammaDEF def = new SparseGammaDEF().setK(topics).setMaxIter(50).setVocabulary(words);

    // A small corpus has many local optima, so the best of a few starts is kept.
    return LongStream.range(0, 4)
        .mapToObj(seed -> def.setSeed(seed).fit(counts))
        .max(Comparator.comparingDouble(model -> model.summary().elbo()))
        .orElseThrow()
        .describeTopics(6);
  }
}
