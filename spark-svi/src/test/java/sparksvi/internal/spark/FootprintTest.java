package sparksvi.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import sparksvi.BadInputException;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.family.Prior;
import sparksvi.internal.fit.BatchPlan;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.models.def.DefModel;
import sparksvi.internal.models.def.DefPriors;
import sparksvi.internal.models.def.DefSettings;

/** {@link LargeModelTest} holds the estimate against a real heap. */
class FootprintTest {
  static final double GIGABYTE = 1 << 30;

  /** A DEF of 100 factors, on rows of 100 entries. */
  static Footprint footprint(long rows, int columns, Resources resources) {
    Prior.GammaPrior prior = Prior.gamma(0.1, 0.3);
    BlockModel model =
        new DefModel(
            columns,
            List.of(100),
            new DefPriors(prior, prior, 0.1, Set.of()),
            false,
            PriorValues.NONE);
    DataShape data = new DataShape(rows, columns, 100 * rows, 100 * rows, 0);
    return new Footprint(
        model, model.recipe(data, FitOptions.of(DefSettings.TABLE)), data, resources);
  }

  static int advisedMegabytes(Footprint footprint, BatchPlan plan) {
    String refusal = catchThrowable(() -> footprint.check(plan)).getMessage();
    Matcher advice = Pattern.compile("Set it to (\\d+)m").matcher(refusal);
    assertThat(advice.find()).as(refusal).isTrue();
    return Integer.parseInt(advice.group(1));
  }

  @Test
  void aRefusalNamesTheSettingThatIsShort() {
    BatchPlan plan = new BatchPlan(8, 1);
    footprint(1000, 1 << 20, cluster(16, 32, 1)).check(plan);

    assertRefused(
        footprint(1000, 1 << 20, cluster(4, 32, 1)), plan, "spark.executor.memory allows 4,096 MB");
    assertRefused(
        footprint(1000, 1 << 20, cluster(16, 4, 1)), plan, "--driver-memory allows 4,096 MB");
    assertRefused(
        footprint(1000, 1 << 20, cluster(16, 32, 0.25)),
        plan,
        "spark.driver.maxResultSize allows 256 MB");
    assertRefused(
        footprint(1000, 6_000_000, cluster(999, 999, 999)), plan, "the limit is 500,000,000");
  }

  @Test
  void theAdvisedMemoryIsAccepted() {
    BatchPlan plan = new BatchPlan(8, 1);
    double advised = advisedMegabytes(footprint(1000, 1 << 20, cluster(1, 32, 1)), plan) / 1024.0;

    footprint(1000, 1 << 20, cluster(advised, 32, 1)).check(plan);
    assertRefused(
        footprint(1000, 1 << 20, cluster(0.8 * advised, 32, 1)), plan, "spark.executor.memory");
  }

  @Test
  void partitionsAreSplitOnlyIfTheyCannotBeCached() {
    BatchPlan plan = new BatchPlan(8, 100);
    assertThat(footprint(10_000_000, 1000, cluster(64, 4, 1)).split(plan)).isEqualTo(plan);

    Footprint tight = footprint(10_000_000, 1000, cluster(4, 4, 1));
    assertRefused(tight, plan, "raise numPartitions");
    BatchPlan split = tight.split(plan);
    tight.check(split);
    assertThat(split.partitions() % 8).isZero();
    assertThat(split.batches()).isEqualTo(100);
  }

  @Test
  void theDriverGetsOneReportUnlessTheyAreFewAndItHasRoom() {
    assertThat(Aggregation.of(8, 1e6, GIGABYTE, 2).reportsReceived()).isEqualTo(8);
    assertThat(Aggregation.of(2, 80e6, GIGABYTE, 2).reportsReceived()).isEqualTo(2);
    assertThat(Aggregation.of(3, 80e6, GIGABYTE, 2).reportsReceived()).isEqualTo(1);
    assertThat(Aggregation.of(400, 1e3, GIGABYTE, 2).reportsReceived()).isEqualTo(1);
    assertThat(Aggregation.of(2, 900e6, GIGABYTE, 2).reportsReceived()).isEqualTo(1);
  }

  @Test
  void aLargeClusterSharesTheSummingAmongItsCores() {
    assertThat(Aggregation.of(400, 20 << 20, GIGABYTE, 2).ranges()).isEqualTo(40);
    assertThat(Aggregation.of(400, 20 << 20, GIGABYTE, 400).ranges()).isEqualTo(320);
  }

  @Test
  void streamedRowsNeedNoMemoryToCacheThem() {
    BatchPlan plan = new BatchPlan(8, 10_000, true);
    Footprint tight = footprint(1_000_000_000, 1000, cluster(1, 1, 1));

    assertThat(tight.split(plan)).isEqualTo(plan);
    tight.check(plan);
    assertRefused(tight, new BatchPlan(8, 10, true), "raise numPartitions");
  }

  /** Two executors of four cores. Sizes are in gigabytes. */
  private static Resources cluster(double executor, double driver, double maxResult) {
    return new Resources(
        false, 2, 4, executor * GIGABYTE, driver * GIGABYTE, 0.6, maxResult * GIGABYTE);
  }

  private static void assertRefused(Footprint footprint, BatchPlan plan, String message) {
    assertThatThrownBy(() -> footprint.check(plan))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
