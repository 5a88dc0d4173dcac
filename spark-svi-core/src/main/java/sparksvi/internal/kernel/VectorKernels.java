package sparksvi.internal.kernel;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.GT;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.LT;
import static jdk.incubator.vector.VectorOperators.NE;
import static jdk.incubator.vector.VectorOperators.XOR;
import static sparksvi.internal.kernel.Approximations.GAMMA_DERIVATIVE;
import static sparksvi.internal.kernel.Approximations.GAMMA_DERIVATIVE_TERMS;
import static sparksvi.internal.kernel.Approximations.LOG;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorSpecies;
import sparksvi.internal.kernel.Kernels.Side;
import sparksvi.internal.kernel.Kernels.Slice;
import sparksvi.internal.kernel.Kernels.Tokens;

/**
 * The kernels on the Vector API.
 *
 * <p>No vector crosses a method call, because one that is not inlined is boxed on the heap. The
 * API's own logarithm, exponential and lane sums are avoided, because their results change when the
 * JIT compiles them. Comparing and blending is cheaper than its NaN-aware minimum and maximum.
 */
final class VectorKernels implements Kernels {
  static final VectorSpecies<Float> FLOATS =
      FloatVector.SPECIES_PREFERRED.length() > 16
          ? FloatVector.SPECIES_512
          : FloatVector.SPECIES_PREFERRED;
  static final int LANES = FLOATS.length();
  private static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);

  /** 1.5 * 2^23. Added to a small float, it leaves the nearest integer in the low bits. */
  private static final float ROUNDER = 0x1.8p23f;

  private static final int ROUNDER_BITS = Float.floatToRawIntBits(ROUNDER);
  private static final int SQRT_HALF_BITS = Float.floatToRawIntBits((float) Math.sqrt(0.5));

  /** log 2 in two parts, the first short enough that its integer multiples are exact. */
  private static final float LOG_2_HIGH = 0x1.63p-1f;

  private static final float LOG_2_LOW = (float) (Math.log(2) - LOG_2_HIGH);

  /** Whether the processor has AVX2 or NEON, as far as the JVM uses it. */
  static boolean hasWideRegisters() {
    boolean x86 = System.getProperty("os.arch", "").matches("amd64|x86_64");
    return Math.min(LANES, IntVector.SPECIES_PREFERRED.length()) >= (x86 ? 8 : 4);
  }

  @Override
  public boolean isVector() {
    return true;
  }

  @Override
  public void uniform(long key, int[] positions, float[] out, int n) {
    int low = (int) key;
    int high = (int) (key >>> 32);
    for (int i = 0; i < n; i += LANES) {
      IntVector bits = IntVector.fromArray(INTS, positions, i).mul(PositionHash.SPREAD).add(low);
      bits = bits.lanewise(XOR, bits.lanewise(LSHR, 16)).mul(PositionHash.FIRST_MULTIPLIER);
      bits = bits.add(high);
      bits = bits.lanewise(XOR, bits.lanewise(LSHR, 15)).mul(PositionHash.SECOND_MULTIPLIER);
      bits = bits.lanewise(XOR, bits.lanewise(LSHR, 15));
      bits = bits.lanewise(LSHR, 9).or(PositionHash.ONE_BITS);
      bits.reinterpretAsFloats().sub(PositionHash.ALMOST_ONE).intoArray(out, i);
    }
  }

  @Override
  public void boxMuller(float[] radius, float[] angle, float[] out, int n) {
    log(radius, radius, n);
    for (int i = 0; i < n; i += LANES) {
      FloatVector x = fromArray(FLOATS, angle, i).sub(0.5f).mul((float) Math.PI);
      FloatVector square = x.mul(x);
      // The sine's Taylor series, within 6e-8 up to pi / 2.
      FloatVector series = square.fma(-1f / 39916800, 1f / 362880);
      series = series.fma(square, broadcast(FLOATS, -1f / 5040));
      series = series.fma(square, broadcast(FLOATS, 1f / 120));
      series = series.fma(square, broadcast(FLOATS, -1f / 6));
      FloatVector sine = series.mul(square).fma(x, x);
      fromArray(FLOATS, radius, i).mul(-2).sqrt().mul(sine).intoArray(out, i);
    }
  }

  @Override
  public void log(float[] x, float[] out, int n) {
    for (int i = 0; i < n; i += LANES) {
      // x = 2^exponent (1 + r), with 1 + r within a factor of sqrt(2) of 1.
      IntVector bits = fromArray(FLOATS, x, i).reinterpretAsInts().sub(SQRT_HALF_BITS);
      FloatVector exponent =
          bits.lanewise(ASHR, 23).add(ROUNDER_BITS).reinterpretAsFloats().sub(ROUNDER);
      FloatVector r = bits.and(0x7fffff).add(SQRT_HALF_BITS).reinterpretAsFloats().sub(1);
      FloatVector series = r.fma(LOG[7], LOG[6]);
      series = series.fma(r, broadcast(FLOATS, LOG[5]));
      series = series.fma(r, broadcast(FLOATS, LOG[4]));
      series = series.fma(r, broadcast(FLOATS, LOG[3]));
      series = series.fma(r, broadcast(FLOATS, LOG[2]));
      series = series.fma(r, broadcast(FLOATS, LOG[1]));
      series = series.fma(r, broadcast(FLOATS, LOG[0]));
      FloatVector log = series.fma(r.mul(r), r);
      exponent.fma(broadcast(FLOATS, 0.6931472f), log).intoArray(out, i);
    }
  }

  @Override
  public void exp(float[] x, float[] out, int n) {
    clamp(x, MIN_EXPONENT, MAX_EXPONENT, out, n);
    expInRange(out, n);
  }

  private static void expInRange(float[] values, int n) {
    for (int i = 0; i < n; i += LANES) {
      // x = power log 2 + r, and Taylor's series in r.
      FloatVector x = fromArray(FLOATS, values, i);
      FloatVector rounded = x.fma(1.442695f, ROUNDER);
      FloatVector power = rounded.sub(ROUNDER);
      FloatVector r = power.fma(broadcast(FLOATS, -LOG_2_HIGH), x);
      r = power.fma(broadcast(FLOATS, -LOG_2_LOW), r);
      FloatVector series = r.fma(1f / 5040, 1f / 720);
      series = series.fma(r, broadcast(FLOATS, 1f / 120));
      series = series.fma(r, broadcast(FLOATS, 1f / 24));
      series = series.fma(r, broadcast(FLOATS, 1f / 6));
      series = series.fma(r, broadcast(FLOATS, 0.5f));
      series = series.fma(r.mul(r), r).add(1);
      IntVector exponentBits = rounded.reinterpretAsInts().lanewise(LSHL, 23);
      series.reinterpretAsInts().add(exponentBits).reinterpretAsFloats().intoArray(values, i);
    }
  }

  @Override
  public void sigmoid(float[] x, float[] out, int n) {
    clamp(x, MIN_EXPONENT / 2, -MIN_EXPONENT / 2, out, n);
    expInRange(out, n);
    for (int i = 0; i < n; i += LANES) {
      FloatVector odds = fromArray(FLOATS, out, i);
      odds.div(odds.add(1)).intoArray(out, i);
    }
  }

  @Override
  public void clamp(float[] x, float low, float high, int n) {
    clamp(x, low, high, x, n);
  }

  private static void clamp(float[] values, float low, float high, float[] out, int n) {
    FloatVector lows = broadcast(FLOATS, low);
    FloatVector highs = broadcast(FLOATS, high);
    for (int i = 0; i < n; i += LANES) {
      FloatVector x = fromArray(FLOATS, values, i);
      x.blend(lows, x.compare(LT, lows)).blend(highs, x.compare(GT, highs)).intoArray(out, i);
    }
  }

  @Override
  public void gammaProposal(
      float[] d, float[] noise, float[] logCube, float[] logAcceptance, int n) {
    for (int i = 0; i < n; i += LANES) {
      FloatVector y = fromArray(FLOATS, noise, i).div(fromArray(FLOATS, d, i).mul(9).sqrt());
      y.intoArray(logAcceptance, i);
      y.add(1).blend(Float.MIN_NORMAL, y.compare(LT, -1 + 0x1p-24f)).intoArray(logCube, i);
    }
    log(logCube, logCube, n);
    finishProposal(d, logCube, logAcceptance, n);
  }

  /** Takes log(1 + y) and y, and leaves the outputs of {@link #gammaProposal} in their place. */
  private static void finishProposal(float[] d, float[] logs, float[] ys, int n) {
    for (int i = 0; i < n; i += LANES) {
      FloatVector y = fromArray(FLOATS, ys, i);
      FloatVector square = y.mul(y);
      FloatVector cubic = y.fma(1f / 3, -0.5f).fma(square, y);
      // log(1 + y) - cubic cancels for small y, and is then multiplied by a large d.
      FloatVector series = y.fma(1f / 7, -1f / 6).fma(y, broadcast(FLOATS, 0.2f));
      series = series.fma(y, broadcast(FLOATS, -0.25f)).mul(square.mul(square));
      FloatVector remainder =
          fromArray(FLOATS, logs, i).sub(cubic).blend(series, square.compare(LT, 0.01f));
      remainder.add(cubic).mul(3).intoArray(logs, i);
      remainder.mul(fromArray(FLOATS, d, i).mul(3)).intoArray(ys, i);
    }
  }

  @Override
  public void gammaDerivative(float[] shape, float[] logRatio, float[] ratio, float[] out, int n) {
    for (int i = 0; i < n; i += LANES) {
      FloatVector log = fromArray(FLOATS, logRatio, i);
      VectorMask<Float> nearZero = log.abs().compare(LT, 0.1f);
      FloatVector top = log.blend(log.fma(1f / 12, -0.5f).mul(log).add(1), nearZero);
      FloatVector bottom = fromArray(FLOATS, ratio, i).sub(1).blend(1, nearZero);
      // One division serves the base, s and t.
      FloatVector both = top.add(bottom);
      FloatVector product = both.mul(bottom);
      FloatVector shifted = fromArray(FLOATS, shape, i).add(1);
      FloatVector inverse = broadcast(FLOATS, 1).div(product.mul(shifted));
      FloatVector t = inverse.mul(product);
      inverse = inverse.mul(shifted);
      FloatVector base = top.mul(both).mul(inverse);
      FloatVector s = bottom.mul(bottom).mul(inverse).fma(2, -1);
      FloatVector correction = FloatVector.zero(FLOATS);
      float[] fit = GAMMA_DERIVATIVE;
      for (int at = 3 * GAMMA_DERIVATIVE_TERMS; at >= 0; at -= GAMMA_DERIVATIVE_TERMS) {
        FloatVector row = s.fma(fit[at + 9], fit[at + 8]);
        row = row.fma(s, broadcast(FLOATS, fit[at + 7])).fma(s, broadcast(FLOATS, fit[at + 6]));
        row = row.fma(s, broadcast(FLOATS, fit[at + 5])).fma(s, broadcast(FLOATS, fit[at + 4]));
        row = row.fma(s, broadcast(FLOATS, fit[at + 3])).fma(s, broadcast(FLOATS, fit[at + 2]));
        row = row.fma(s, broadcast(FLOATS, fit[at + 1])).fma(s, broadcast(FLOATS, fit[at]));
        correction = correction.add(row).mul(t);
      }
      base.fma(correction, base).intoArray(out, i);
    }
  }

  @Override
  public void trigammaExcess(float[] values, float[] out, int n) {
    for (int i = 0; i < n; i += LANES) {
      FloatVector x = fromArray(FLOATS, values, i);
      FloatVector plusOne = x.add(1);
      FloatVector plusTwo = x.add(2);
      FloatVector inverse = broadcast(FLOATS, 1).div(plusOne.mul(plusTwo));
      FloatVector r = inverse.mul(plusOne);
      FloatVector first = inverse.mul(plusTwo).mul(x);
      FloatVector second = x.mul(r);
      FloatVector square = r.mul(r);
      FloatVector series = square.fma(1f / 42, -1f / 30).fma(square, broadcast(FLOATS, 1f / 6));
      series = series.fma(r, broadcast(FLOATS, 0.5f)).fma(second, broadcast(FLOATS, -2));
      series.fma(second, first.fma(first, broadcast(FLOATS, 1))).intoArray(out, i);
    }
  }

  @Override
  public int countNaN(float[] x, int n) {
    // There are nearly always none, and any would spoil the sum.
    FloatVector sum = FloatVector.zero(FLOATS);
    for (int i = 0; i < n; i += LANES) {
      sum = sum.add(fromArray(FLOATS, x, i));
    }
    return sum.compare(NE, sum).anyTrue() ? Kernels.scalar().countNaN(x, n) : 0;
  }

  @Override
  public void adaptiveStep(
      float[] gradient,
      float[] meanSquare,
      float forgetting,
      float offset,
      float[] divisor,
      int n) {
    clamp(gradient, -MAX_GRADIENT, MAX_GRADIENT, n);
    for (int i = 0; i < n; i += LANES) {
      FloatVector g = fromArray(FLOATS, gradient, i);
      g = g.blend(0, g.compare(NE, g));
      g.intoArray(gradient, i);
      FloatVector kept = fromArray(FLOATS, meanSquare, i).fma(1 - forgetting, 1e-30f);
      FloatVector updated = g.mul(forgetting).fma(g, kept);
      updated.intoArray(meanSquare, i);
      broadcast(FLOATS, 1).div(updated.sqrt().add(offset)).intoArray(divisor, i);
    }
  }

  @Override
  public void multiplyAdd(Slice a, int aStride, Slice b, Slice c, int rows, int depth, int width) {
    VectorProducts.multiplyAdd(a, aStride, b, c, rows, depth, width);
  }

  @Override
  public void bernoulliSums(Slice logits, float[] slopes, int count, float[] out) {
    for (int lane = 0; lane < PANEL; lane += LANES) {
      FloatVector product = broadcast(FLOATS, 1);
      for (int i = 0; i < count; i++) {
        FloatVector slope = fromArray(FLOATS, slopes, logits.offset() + lane + i * PANEL);
        product = product.mul(slope.abs().sub(0.5f).abs().add(0.5f));
      }
      product.intoArray(out, lane);
    }
    log(out, out, PANEL);
    subtractPositiveParts(logits.values(), logits.offset(), count, out);
  }

  private static void subtractPositiveParts(float[] values, int offset, int count, float[] out) {
    for (int lane = 0; lane < PANEL; lane += LANES) {
      FloatVector doubled = FloatVector.zero(FLOATS);
      for (int i = 0; i < count; i++) {
        FloatVector value = fromArray(FLOATS, values, offset + lane + i * PANEL);
        doubled = doubled.add(value.add(value.abs()));
      }
      fromArray(FLOATS, out, lane).sub(doubled.mul(0.5f)).intoArray(out, lane);
    }
  }

  @Override
  public void sparseDots(
      float[] a, int[] aAt, float[] b, int[] bAt, int width, float[] out, int n) {
    VectorProducts.sparseDots(a, aAt, b, bAt, width, out, n);
  }

  @Override
  public void sparseAdd(
      float[] scale, float[] from, int[] fromAt, float[] to, int[] toAt, int width, int n) {
    VectorProducts.sparseAdd(scale, from, fromAt, to, toAt, width, n);
  }

  @Override
  public RowKernels rows(int width) {
    return new VectorRows(width);
  }

  @Override
  public void collapsedShares(
      Side rows, Side columns, float[] scale, float columnsSaw, Tokens tokens, int width, int n) {
    new VectorShares(rows, columns, scale, columnsSaw, width).share(tokens, n);
  }
}
