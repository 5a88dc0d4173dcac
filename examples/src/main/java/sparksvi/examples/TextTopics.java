package sparksvi.examples;

import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;
import sparksvi.ml.TextVectorizer;

/** Finds the topics of raw text, with a document on each line. Arguments: [FILE [TOPICS]]. */
public final class TextTopics {
  private TextTopics() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("TextTopics").getOrCreate();
    Dataset<Row> lines = spark.read().text(args.length > 0 ? args[0] : "data/sentences.txt");
    int topics = args.length > 1 ? Integer.parseInt(args[1]) : 4;
    PipelineModel model = fit(lines, topics);
    describeTopics(model).select("topic", "share", "terms").show(topics, false);
    model.transform(lines).select("value", "topics").show(4, 60);
    spark.stop();
  }

  static PipelineModel fit(Dataset<Row> lines, int topics) {
    PipelineStage[] stages = {
      new TextVectorizer().setInputCol("value").setMinRows(2),
      new SparseGammaDEF().setK(topics).setTopicDistributionCol("topics")
    };
    return new Pipeline().setStages(stages).fit(lines);
  }

  static Dataset<Row> describeTopics(PipelineModel model) {
    return ((SparseGammaDEFModel) model.stages()[1]).describeTopics(6);
  }
}
