package sparksvi.examples.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.junit.jupiter.api.Test;

class PlantedCorpusTest {
  @Test
  void documentsFollowTheTopicThatRecoveryIsMeasuredAgainst() {
    int documents = 2000;
    int tokens = 50;
    PlantedCorpus corpus = new PlantedCorpus(200, 1, tokens);
    double[] counts = new double[200];
    for (int number = 0; number < documents; number++) {
      double[] document = corpus.document(number).toArray();
      Arrays.setAll(counts, word -> counts[word] + document[word]);
    }

    double[] topic = corpus.topic(0);
    for (int word = 0; word < counts.length; word++) {
      double expected = topic[word] * documents * tokens;
      assertThat(counts[word]).isCloseTo(expected, within(5 * Math.sqrt(expected)));
    }
  }

  @Test
  void aTopicThatWasNotFittedIsNotRecovered() {
    PlantedCorpus corpus = new PlantedCorpus(5000, 3, 100);
    double[] twoTopics =
        IntStream.of(2, 0)
            .mapToObj(corpus::topic)
            .flatMapToDouble(Arrays::stream)
            .map(p -> 7 * p)
            .toArray();

    double[] cosines = corpus.recovery(new DenseMatrix(2, 5000, twoTopics, true));

    assertThat(cosines[0]).isLessThan(0.3);
    assertThat(Arrays.copyOfRange(cosines, 1, 3))
        .containsExactly(new double[] {1, 1}, within(1e-12));
  }
}
