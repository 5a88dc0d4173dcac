package sparksvi.examples.bench;

import java.util.concurrent.TimeUnit;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The machine's limit: the time of one vector multiply-add that waits for no load and no result.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 3, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Fork(1)
public class LimitBenchmark {
  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;
  private static final int ROUNDS = 1000;

  /** Two units with a latency of four cycles need eight independent sums. */
  private static final int SUMS = 10;

  private final float[] values = new float[FLOATS.length() + SUMS];

  @Benchmark
  @OperationsPerInvocation(ROUNDS * SUMS)
  public float[] multiplyAdd() {
    FloatVector half = FloatVector.broadcast(FLOATS, 0.5f);
    FloatVector sum0 = FloatVector.fromArray(FLOATS, values, 0);
    FloatVector sum1 = FloatVector.fromArray(FLOATS, values, 1);
    FloatVector sum2 = FloatVector.fromArray(FLOATS, values, 2);
    FloatVector sum3 = FloatVector.fromArray(FLOATS, values, 3);
    FloatVector sum4 = FloatVector.fromArray(FLOATS, values, 4);
    FloatVector sum5 = FloatVector.fromArray(FLOATS, values, 5);
    FloatVector sum6 = FloatVector.fromArray(FLOATS, values, 6);
    FloatVector sum7 = FloatVector.fromArray(FLOATS, values, 7);
    FloatVector sum8 = FloatVector.fromArray(FLOATS, values, 8);
    FloatVector sum9 = FloatVector.fromArray(FLOATS, values, 9);
    for (int round = 0; round < ROUNDS; round++) {
      sum0 = half.fma(half, sum0);
      sum1 = half.fma(half, sum1);
      sum2 = half.fma(half, sum2);
      sum3 = half.fma(half, sum3);
      sum4 = half.fma(half, sum4);
      sum5 = half.fma(half, sum5);
      sum6 = half.fma(half, sum6);
      sum7 = half.fma(half, sum7);
      sum8 = half.fma(half, sum8);
      sum9 = half.fma(half, sum9);
    }
    FloatVector total =
        sum0.add(sum1)
            .add(sum2)
            .add(sum3)
            .add(sum4)
            .add(sum5)
            .add(sum6)
            .add(sum7)
            .add(sum8)
            .add(sum9);
    total.mul(0).intoArray(values, 0);
    return values;
  }
}
