package sparksvi.internal.score;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import sparksvi.LocalSpark;

class BlockMapperTest {
  /** The 1 is lost if it is added before the large terms have cancelled. */
  @Test
  void partitionsAreAddedInOrderThoughTheFirstEndsLast() {
    JavaRDD<double[]> parts =
        JavaSparkContext.fromSparkContext(LocalSpark.session().sparkContext())
            .parallelize(List.of(1e20, -1e20, 1.0), 3)
            .map(
                term -> {
                  Thread.sleep(term > 1 ? 500 : 0);
                  return new double[] {term};
                });

    assertThat(BlockMapper.sum(parts, 1)).containsExactly(1);
  }
}
