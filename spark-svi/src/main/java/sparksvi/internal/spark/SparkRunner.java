package sparksvi.internal.spark;

import java.util.List;
import java.util.Objects;
import org.apache.spark.SparkContext;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload;
import sparksvi.internal.model.Sums;

/**
 * Runs each pass as one Spark job: a {@code mapPartitions}, within an {@link Exchange}.
 *
 * <p>Each pass caches a new generation of shards, which shares what it did not change with the
 * last, and cuts its lineage. So late steps cost what early ones do, and two generations at most
 * are held. The price is that Spark cannot recompute a lost shard. The pass then throws a {@link
 * LostShardException} and changes nothing, and the caller may {@link #replaceLostShards} and run it
 * again.
 */
public final class SparkRunner implements Pass.Runner, AutoCloseable {
  private final SparkContext context;

  /** Null if another runner has the packing. */
  private final @Nullable Packing packing;

  private final RDD<Shard> packed;
  private final Aggregation aggregation;
  private final Placement placement;
  private RDD<Shard> shards;

  /** After a loss, what the next pass reads in place of the shards. */
  private @Nullable RDD<Shard> mended;

  private boolean vector = true;

  /** Packs the rows for passes whose sums are no larger than this model's gradient. */
  public SparkRunner(TrainingRows rows, BatchPlan plan, BlockModel model, FitMethod method) {
    this(
        new Packing(rows, plan),
        Footprint.aggregation(plan, model, method, rows.chunks().context()));
  }

  private SparkRunner(Packing packing, Aggregation aggregation) {
    this(packing, packing.shards().rdd(), aggregation);
  }

  SparkRunner(@Nullable Packing packing, RDD<Shard> packed, Aggregation aggregation) {
    this.packing = packing;
    this.packed = packed;
    this.aggregation = aggregation;
    shards = packed;
    context = packed.context();
    placement = new Placement(context);
  }

  /**
   * Before the first pass, gives the blocks the state that an earlier fit had for the same ones.
   */
  public void restore(LocalStates kept, List<LatentMatrix> latents) {
    shards = Objects.requireNonNull(packing).shardsWith(kept, latents);
  }

  @Override
  public <M extends Payload, S extends Payload> Sums<S> run(Pass<M, S> pass, M message) {
    try {
      Sums<?> sums = SparkInternals.atCallSite(context, () -> runJob(pass, message));
      vector &= sums.vector();
      return sums.withPayload(pass.readSums(sums.payload().arrays().iterator()));
    } catch (Exception failure) { // Scala throws SparkException without declaring it.
      if (LostShardException.describes(failure)) {
        throw new LostShardException(pass.description(), failure);
      }
      throw failure;
    }
  }

  /** Returns a runner of the same rows with no local state. It must be closed before this one. */
  public SparkRunner withoutLocals() {
    return new SparkRunner(null, packed, aggregation);
  }

  /** Has the next pass take each lost shard from the packed rows, with no local state. */
  public void replaceLostShards() {
    mended = placement.mend(shards, packed);
  }

  /** Whether every task so far ran the vector kernels. */
  public boolean ranVectorKernels() {
    return vector;
  }

  /** Hands the rows' current state to the caller, who must release it. */
  public LocalStates detach(List<LatentMatrix> latents) {
    LocalStates detached = LocalStates.of(shards, latents, () -> {});
    shards = packed;
    return detached;
  }

  @Override
  public void close() {
    replace(packed);
    if (packing != null) {
      packing.close();
    }
  }

  private Sums<?> runJob(Pass<?, ?> pass, Payload message) {
    RDD<Shard> source = mended == null ? placement.balance(shards) : mended;
    try (Exchange exchange = Exchange.open(context, message, aggregation)) {
      RDD<Shard> next = Visit.of(source, pass, exchange, true);
      next.setName("spark-svi blocks").localCheckpoint();
      try {
        Sums<?> sums = exchange.sum(next, pass.description());
        replace(next);
        return sums;
      } catch (Throwable failure) {
        SparkInternals.release(next);
        throw failure;
      }
    }
  }

  private void replace(RDD<Shard> next) {
    if (SparkInternals.isLocallyCheckpointed(shards)) {
      SparkInternals.release(shards);
    }
    shards = next;
    mended = null;
  }
}
