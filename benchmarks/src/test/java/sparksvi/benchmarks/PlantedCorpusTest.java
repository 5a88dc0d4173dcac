package sparksvi.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.SparseVector;
import org.junit.jupiter.api.Test;

class PlantedCorpusTest {
  private static final PlantedCorpus CORPUS = new PlantedCorpus(2000);

  /**
   * By symmetry, every area has an equal part of the tokens. The false-alarm rate is under 1e-4.
   */
  @Test
  void documentsFollowTheFactorsThatRecoveryIsMeasuredAgainst() {
    SummaryStatistics[] counts = new SummaryStatistics[40];
    Arrays.setAll(counts, word -> new SummaryStatistics());
    for (int number = 0; number < 20_000; number++) {
      SparseVector document = CORPUS.document(number);
      for (int word = 0; word < counts.length; word++) {
        counts[word].addValue(document.apply(word));
      }
    }

    double[] overall = CORPUS.factor(PlantedCorpus.LAYERS, 0);
    for (int word = 0; word < counts.length; word++) {
      double error = counts[word].getStandardDeviation() / Math.sqrt(counts[word].getN());
      assertThat(counts[word].getMean())
          .isCloseTo(overall[word] * PlantedCorpus.TOKENS, within(5 * error));
    }
  }

  @Test
  void onlyTheFactorsThatWereFittedAreRecovered() {
    double[] eightTopics =
        IntStream.range(0, 8)
            .mapToObj(topic -> CORPUS.factor(0, topic))
            .flatMapToDouble(Arrays::stream)
            .map(p -> 7 * p)
            .toArray();
    double[] oneGroupAndAMixture = {1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 0, 0};

    double[] recovered =
        new PlantedJudge(CORPUS)
            .recovered(
                List.of(
                    new DenseMatrix(8, CORPUS.words(), eightTopics, true),
                    new DenseMatrix(2, 8, oneGroupAndAMixture, true)));

    assertThat(recovered).containsExactly(8 / 64.0, 1 / 16.0);
  }
}
