package sparksvi.benchmarks;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.ml.SparseGammaDEFModel;

/** Holds a fitted DEF against the corpus's planted factors and held-out tokens. */
record PlantedJudge(PlantedCorpus corpus) {
  private static final double RECOVERED_COSINE = 0.95;

  /**
   * For each layer, the part of its planted factors that a fitted one matches.
   *
   * @param weights by layer, each with a row for each factor
   */
  double[] recovered(List<Matrix> weights) {
    double[] parts = new double[weights.size()];
    DenseMatrix words = weights.get(0).toDense();
    for (int layer = 0; layer < parts.length; layer++) {
      words = layer == 0 ? words : weights.get(layer).multiply(words);
      parts[layer] = recovered(layer, words);
    }
    return parts;
  }

  /**
   * Of the held-out tokens of the first documents, under the latents inferred from their others.
   */
  double perplexity(SparkSession spark, SparseGammaDEFModel model, int documents) {
    Matrix topics = model.weightMeans(0);
    double[] ones = new double[corpus.words()];
    Arrays.fill(ones, 1);
    Vector masses = topics.multiply(Vectors.dense(ones));
    List<Row> latents =
        model.transform(corpus.documents(spark, documents)).select("latent").collectAsList();
    double logProbability = 0;
    double tokens = 0;
    for (int number = 0; number < documents; number++) {
      Vector latent = latents.get(number).getAs(0);
      SparseVector heldOut = corpus.heldOut(number);
      for (int i = 0; i < heldOut.indices().length; i++) {
        int word = heldOut.indices()[i];
        double rate =
            IntStream.range(0, latent.size())
                .mapToDouble(k -> latent.apply(k) * topics.apply(k, word))
                .sum();
        logProbability += heldOut.values()[i] * Math.log(rate / latent.dot(masses));
        tokens += heldOut.values()[i];
      }
    }
    return Math.exp(-logProbability / tokens);
  }

  private double recovered(int layer, Matrix fitted) {
    double[] squares = new double[fitted.numRows()];
    for (int word = 0; word < corpus.words(); word++) {
      for (int k = 0; k < squares.length; k++) {
        squares[k] += fitted.apply(k, word) * fitted.apply(k, word);
      }
    }
    int planted = PlantedCorpus.TOPICS / (int) Math.pow(PlantedCorpus.BRANCHES, layer);
    int matched = 0;
    for (int index = 0; index < planted; index++) {
      Vector factor = Vectors.dense(corpus.factor(layer, index));
      double[] dots = fitted.multiply(factor).values();
      double needed = RECOVERED_COSINE * Vectors.norm(factor, 2);
      matched +=
          IntStream.range(0, dots.length).anyMatch(k -> dots[k] > needed * Math.sqrt(squares[k]))
              ? 1
              : 0;
    }
    return matched / (double) planted;
  }
}
