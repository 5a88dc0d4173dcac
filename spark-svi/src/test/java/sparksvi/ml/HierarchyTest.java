package sparksvi.ml;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.Planted;

/**
 * A fit that is wider than {@link Planted#hierarchy} in every layer, and what a user reads of it.
 */
class HierarchyTest {
  private static final Dataset<Row> NEW_ROWS = Planted.frame(Planted.hierarchy(60, 2));

  /** The columns that one planted factor of each layer owns. */
  private static final int[] SPANS = {10, 30, 60};

  private static SparseGammaDEFModel model;

  @BeforeAll
  static void fit() {
    model =
        new SparseGammaDEF()
            .setLayers(30, 12, 6)
            .setNumPartitions(2)
            .fit(Planted.frame(Planted.hierarchy(900, 1)));
  }

  @ParameterizedTest
  @CsvSource({"0,30,18", "1,12,6", "2,6,3"})
  void eachPlantedFactorIsFoundOnceAndTheRestAreSwitchedOff(int layer, int width, int planted) {
    assertThat(model.summary().converged()).isTrue();
    assertThat(model.weightMeans(layer).numRows()).isEqualTo(width);
    assertThat(model.factors(layer, 1)).hasSize(width);
    assertThat(model.liveFactors(layer, 1))
        .extracting(HierarchyTest::planted)
        .containsExactlyInAnyOrderElementsOf(IntStream.range(0, planted).boxed().toList());
  }

  @ParameterizedTest
  @CsvSource({"0,3", "1,2"})
  void factorsHangUnderTheirPlantedParents(int layer, int siblings) {
    List<Factor> parents = model.factors(layer + 1, siblings);

    for (Factor child : model.liveFactors(layer, 1)) {
      Factor parent = parents.get(child.parent().orElseThrow());
      assertThat(planted(parent)).isEqualTo(planted(child) / siblings);
      assertThat(parent.parts()).extracting(Factor.Part::index).contains(child.index());
    }
    assertThat(model.factors(2, 1)).allMatch(top -> top.parent().isEmpty());
  }

  @Test
  void theDefaultInferenceIsWithinOnePercentOfALongOne() {
    SparseGammaDEFModel patient = model.copy(ParamMap.empty()).setInferenceSteps(400);

    assertThat(model.evaluate(NEW_ROWS).localElboPerRow())
        .isGreaterThan(1.01 * patient.evaluate(NEW_ROWS).localElboPerRow());
  }

  @Test
  void theTableHasLiveFactorsUnlessAllAreAskedFor() {
    List<Row> live = model.describeHierarchy(30).collectAsList();

    assertThat(live).hasSize(6 + 3);
    assertThat(live.get(0).getList(live.get(0).fieldIndex("childIndices"))).hasSize(18);
    assertThat(live.get(0).getList(live.get(0).fieldIndex("label")))
        .isEqualTo(model.liveFactors(1, 1).get(0).label());
    assertThat(model.describeHierarchy(30, true).count()).isEqualTo(12 + 6);
  }

  @Test
  void upperSharesHandEachTopicsShareToItsParentsAndNameTheRowsArea() {
    List<Row> rows =
        model
            .setTopicDistributionCol("topics")
            .setUpperLatentsCol("latents")
            .setUpperDistributionCol("shares")
            .transform(NEW_ROWS)
            .collectAsList();
    List<Factor> areas = model.factors(2, 1);

    int inTheirArea = 0;
    for (Row row : rows) {
      double[] shares = row.<Vector>getAs("topics").toArray();
      for (int layer = 1; layer <= 2; layer++) {
        shares = handUp(shares, upper(row, "latents", layer), model.weightMeans(layer));
        assertThat(upper(row, "shares", layer)).containsExactly(shares, within(1e-5));
      }
      double[] top = shares;
      Factor strongest =
          areas.stream().max(Comparator.comparingDouble(area -> top[area.index()])).orElseThrow();
      inTheirArea += planted(strongest) == row.getInt(0) % 3 ? 1 : 0;
    }
    // A few rows draw next to nothing from their own area. Chance would place 20.
    assertThat(inTheirArea).isGreaterThan(48);
  }

  @Test
  void learnedPriorsAreSavedWithTheModel(@TempDir Path folder) throws IOException {
    model.save(folder + "/model");
    SparseGammaDEFModel loaded = SparseGammaDEFModel.load(folder + "/model");

    assertThat(loaded.fitted().model().priors().units("topRate", 0)).hasSize(6);
    assertThat(loaded.fitted().model().priors()).isEqualTo(model.fitted().model().priors());
    assertThat(loaded.evaluate(NEW_ROWS).localElboPerRow())
        .isEqualTo(model.evaluate(NEW_ROWS).localElboPerRow());
  }

  /** The planted factor of the same layer that owns every word of this one's label. */
  static int planted(Factor factor) {
    Set<Integer> owners =
        factor.label().stream()
            .map(column -> Integer.parseInt(column) / SPANS[factor.layer()])
            .collect(toSet());
    assertThat(owners).hasSize(1);
    return owners.iterator().next();
  }

  private static double[] upper(Row row, String column, int layer) {
    return row.<Vector>getList(row.fieldIndex(column)).get(layer - 1).toArray();
  }

  private static double[] handUp(double[] childShares, double[] parents, Matrix weights) {
    double[] shares = new double[parents.length];
    for (int child = 0; child < childShares.length; child++) {
      double[] parts = new double[parents.length];
      for (int parent = 0; parent < parts.length; parent++) {
        parts[parent] = parents[parent] * weights.apply(parent, child);
      }
      for (int parent = 0; parent < parts.length; parent++) {
        shares[parent] += childShares[child] * parts[parent] / Arrays.stream(parts).sum();
      }
    }
    return shares;
  }
}
