package sparksvi.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static sparksvi.internal.spark.Fits.at;
import static sparksvi.internal.spark.Fits.betaGamma;
import static sparksvi.internal.spark.Fits.def;
import static sparksvi.internal.spark.Fits.fit;

import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.spark.SparkException;
import org.apache.spark.TaskContext;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.rdd.RDD;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.fit.BatchPlan;
import sparksvi.internal.fit.Rows;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Payload;
import sparksvi.internal.pass.Sums;
import sparksvi.ml.SviEstimator;
import sparksvi.ml.SviModel;
import sparksvi.ml.VariationalAutoencoder;

/** Handing arrays over by reference changes nothing but the traffic. */
@Tag("slow")
class SharedExchangeTest {
  private static final List<Vector> ROWS = Fits.binary(200, 400, 30);

  private final Holdings holdings = new Holdings();

  @AfterEach
  void nothingIsLeft() {
    holdings.assertNothingIsLeft();
  }

  /** With ten minibatches, the warm start leaves some to be inferred from shared weights. */
  static Stream<SviEstimator<?, ?>> estimators() {
    return Stream.of(
        def(12).setBatchFraction(0.1),
        def(3).setEstimator("grep").setNumDraws(2).setNumPartitions(5),
        def(4).setRowLatents("inferred").setBatchFraction(0.25),
        betaGamma(5),
        new VariationalAutoencoder().setLayers(8).setK(2).setMaxIter(5).setNumPartitions(2));
  }

  @ParameterizedTest
  @MethodSource("estimators")
  <M extends SviModel<M>> void theModelIsAClustersBitForBit(SviEstimator<?, M> estimator) {
    M shared = fit(estimator, ROWS);
    M sent = AsOnACluster.get(() -> fit(estimator, ROWS));

    assertThat(Fits.weights(shared)).isDeepEqualTo(Fits.weights(sent));
    assertThat(shared.summary().elbo()).isEqualTo(sent.summary().elbo());
  }

  @Test
  void noWeightsAreSerialized() throws TimeoutException {
    List<JobLog.Job> jobs = JobLog.of(() -> fit(betaGamma(2).setK(200), ROWS));

    long weightBytes = Float.BYTES * 200 * 400;
    assertThat(JobLog.named(jobs, "step 2").resultBytes).isLessThan(weightBytes / 10);
    assertThat(JobLog.named(jobs, "step 2").broadcastBytes).isLessThan(weightBytes / 10);
  }

  /** In floats, these sum to 1 from left to right, and to 2 if the odd and even ones go first. */
  @Test
  void everyExchangeSumsInPartitionOrder() {
    Payload message = new Numbers(1e8f, 1, -1e8f, 1);
    try (TrainingRows census = census();
        Packing packing = new Packing(census, new BatchPlan(4, 1))) {
      RDD<Shard> packed = packing.shards().rdd();
      for (Exchange kind :
          List.of(
              new SharedExchange(message, 4),
              new SerializedExchange(packed.context(), message, 0),
              new SerializedExchange(packed.context(), message, 2))) {
        try (Exchange exchange = kind) {
          RDD<Shard> reported =
              packing
                  .shards()
                  .map(
                      shard ->
                          new Shard(
                              List.of(shard.blocks),
                              exchange.report(echo((Numbers) exchange.receive()))))
                  .rdd();
          assertThat(Payload.arrays(exchange.sum(reported, "echo").payload()).get(0))
              .containsExactly(1);
        }
      }
    }
  }

  @Test
  void aRetriedTaskCountsOnceAndAFailedJobLeavesNothing() {
    Numbers message = new Numbers(3, 4);
    try (TrainingRows census = census();
        SparkRows rows = Fits.dealt(census, new BatchPlan(2, 1));
        Rows.KeptRows runner = rows.keep()) {
      Echo.FAILURES.set(0);

      assertThat(runner.run(new Echo(1), message).payload().values()).containsExactly(7);
      assertThat(Echo.FAILURES).hasValue(2);
      assertThatThrownBy(() -> runner.run(new Echo(2), message)).isInstanceOf(SparkException.class);
    }
  }

  @Test
  void anEvictedBlockIsRecovered() {
    // At the usual step size, so few rows would end below their warm start, and return that.
    double clean = fit(def(60).setStepSize(0.5), ROWS).summary().elbo();

    assertThat(
            fit(at(30, def(60).setStepSize(0.5), () -> holdings.evict(1)), ROWS).summary().elbo())
        .isNotEqualTo(clean)
        .isCloseTo(clean, withinPercentage(1));
  }

  private static TrainingRows census() {
    RowCheck check = Fits.CHECK;
    return new TrainingRows(Fits.context().parallelize(ROWS), check, -1);
  }

  private static Sums<Numbers> echo(Numbers message) {
    return new Sums<>(new Numbers(message.values()[TaskContext.getPartitionId()]), 1, 0);
  }

  private record Numbers(float... values) implements Payload {}

  /** Reports its partition's entry of the message, after some failed attempts. */
  private record Echo(int failures) implements Pass<Numbers, Numbers> {
    static final AtomicInteger FAILURES = new AtomicInteger();

    @Override
    public String description() {
      return "echo";
    }

    @Override
    public BlockVisitor<Numbers> open(Numbers message) {
      return new BlockVisitor<>() {
        @Override
        public Block visit(Block block) {
          if (TaskContext.get().attemptNumber() < failures) {
            FAILURES.incrementAndGet();
            throw new IllegalStateException("Planned failure");
          }
          return block;
        }

        @Override
        public Sums<Numbers> close() {
          return echo(message);
        }
      };
    }
  }
}
