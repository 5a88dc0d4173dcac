package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.LocalSpark;
import sparksvi.Planted;
import sparksvi.internal.model.PriorValues;
import sparksvi.io.MatrixReader;
import sparksvi.math.RandomStream;

/** The factors and the priors that the DEF's warm start chooses. */
class WarmStartTest {
  private static final Dataset<Row> COUNTS = Planted.frame(Planted.counts(200, 5, 1));

  @Test
  @Tag("slow")
  void twelveTinyRowsGiveThreeTopicsAndTheirOwnTotal() {
    Dataset<Row> rows =
        new MatrixReader(LocalSpark.session())
            .read("src/test/resources/cases/tiny-three-groups.txt")
            .dataFrame();
    SparseGammaDEFModel model = new SparseGammaDEF().setReconstructionCol("rates").fit(rows);

    assertThat(model.liveFactors(0, 1))
        .extracting(
            topic ->
                topic
                    .parts()
                    .get(0)
                    .name()
                    .replaceAll("plum|fig", "pear")
                    .replaceAll("elm|ash", "oak"))
        .containsExactlyInAnyOrder("pear", "oak", "tin");
    assertThat(
            model.transform(rows).collectAsList().stream()
                .flatMapToDouble(row -> Arrays.stream(row.<Vector>getAs("rates").toArray()))
                .sum())
        .isCloseTo(36, withinPercentage(20));
  }

  /** With no factor to spare, two topics that start out in one factor would stay there. */
  @ParameterizedTest
  @ValueSource(longs = {0, 1, 2, 3})
  @Tag("slow")
  void anExactWidthFindsEveryTopicWhateverTheSeed(long seed) {
    SparseGammaDEFModel model =
        new SparseGammaDEF()
            .setLayers(18)
            .setSeed(seed)
            .setMaxIter(50)
            .fit(Planted.frame(Planted.hierarchy(500, 3)));

    assertThat(model.liveFactors(0, Planted.COLUMNS_PER_FACTOR))
        .map(
            topic ->
                topic.parts().stream()
                    .map(part -> part.index() / Planted.COLUMNS_PER_FACTOR)
                    .distinct()
                    .toList())
        .hasSize(18)
        .doesNotHaveDuplicates()
        .allMatch(owners -> owners.size() == 1);
  }

  /** Without its shapes, the start would be several times as far from the optimum. */
  @ParameterizedTest
  @ValueSource(ints = {1, 16})
  @Tag("slow")
  void aFitNeedsFewPassesAndStartsNearItsOptimumInAnyNumberOfPartitions(int partitions) {
    AtomicInteger passes = new AtomicInteger();
    SparseGammaDEFModel model =
        new SparseGammaDEF()
            .setLayers(60, 20)
            .setNumPartitions(partitions)
            .setListener(
                new FitListener() {
                  @Override
                  public void onProgress(TracePoint point) {}

                  @Override
                  public void onWarmStart(double seconds) {
                    passes.incrementAndGet();
                  }
                })
            .fit(Planted.frame(Planted.hierarchy(500, 3)));

    assertThat(model.liveFactors(0, 1)).hasSizeBetween(18, 20);
    assertThat(passes).hasValueLessThan(80);
    assertThat(model.summary().converged()).isTrue();
    assertThat(model.summary().totalIterations()).isEqualTo(20);
    assertThat(model.summary().objectiveHistory()[0])
        .isCloseTo(model.summary().elbo(), withinPercentage(2));
  }

  @Test
  void topicsThatMeetOnlyByChanceGetOneParent() {
    SparseGammaDEFModel model =
        new SparseGammaDEF()
            .setLayers(12, 5)
            .setMaxIter(30)
            .fit(Planted.frame(Planted.counts(200, 8, 1)));

    assertThat(model.liveFactors(0, 1)).hasSize(8);
    assertThat(model.liveFactors(1, 1)).hasSize(1);
  }

  @Test
  void aPriorThatIsSetIsKeptEvenAtItsDefault() {
    SparseGammaDEF def = new SparseGammaDEF().setLayers(8, 5).setMaxIter(10);
    PriorValues open = def.fit(COUNTS).fitted().model().priors();
    PriorValues set =
        def.setWeightRate(0.3).setLayerShape(0.7).fit(COUNTS).fitted().model().priors();

    assertThat(open.units("weightRate", 0)).doesNotContain(0.3);
    assertThat(set.byName().get("weightRate")).containsExactly(List.of(0.3), List.of(0.3));
    assertThat(set.byName().get("layerShape")).containsExactly(List.of(0.7));
    assertThat(set.units("topRate", 0)).hasSize(5);
  }

  @Test
  void thePapersRecipeLearnsNoPrior() {
    SparseGammaDEFModel model =
        new SparseGammaDEF().setLayers(8, 5).setRecipe("paper").setMaxIter(1).fit(COUNTS);

    assertThat(model.fitted().model().priors().byName().values().stream().flatMap(List::stream))
        .containsOnly(List.of(0.1), List.of(0.3));
  }

  @Test
  @Tag("slow")
  void missingEntriesDoNotSplitTopics() {
    RandomStream random = RandomStream.of(4);
    List<Vector> rows = new ArrayList<>();
    for (Vector row : Planted.counts(300, 5, 1)) {
      rows.add(
          Vectors.dense(
              Arrays.stream(row.toArray())
                  .map(count -> random.nextDouble() < 0.2 ? Double.NaN : count)
                  .toArray()));
    }

    assertThat(
            new SparseGammaDEF()
                .setLayers(12, 5)
                .setAllowMissing(true)
                .setMaxIter(50)
                .fit(Planted.frame(rows))
                .liveFactors(0, 1))
        .hasSize(5);
  }

  @Test
  void aSingleEntryAmongEmptyRowsLeavesAFiniteModel() {
    List<Vector> rows =
        Stream.concat(
                Stream.of(Vectors.dense(0, 10, 0)),
                Collections.nCopies(9, Vectors.dense(0, 0, 0)).stream())
            .toList();
    SparseGammaDEFModel model =
        new SparseGammaDEF().setLayers(6, 5).setMaxIter(10).fit(Planted.frame(rows));

    assertThat(model.summary().elbo()).isFinite();
    assertThat(model.liveFactors(0, 1).get(0).parts().get(0).index()).isEqualTo(1);
  }
}
