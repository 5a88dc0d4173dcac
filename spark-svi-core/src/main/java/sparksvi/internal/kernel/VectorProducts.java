package sparksvi.internal.kernel;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static sparksvi.internal.kernel.Kernels.PANEL;
import static sparksvi.internal.kernel.VectorKernels.FLOATS;
import static sparksvi.internal.kernel.VectorKernels.LANES;

import jdk.incubator.vector.FloatVector;
import sparksvi.internal.kernel.Kernels.Slice;

/** The dense and sparse products of {@link VectorKernels}. */
final class VectorProducts {
  /** Six rows of two vectors have enough sums to hide the latency of a multiply-add. */
  private static final int TALL_TILE_ROWS = 6;

  /** AVX2 has 16 registers, and the JIT spills a tall tile's sums there, which halves its speed. */
  private static final boolean HAS_FEW_REGISTERS = LANES == 8;

  private VectorProducts() {}

  static void multiplyAdd(Slice a, int aStride, Slice b, Slice c, int rows, int depth, int width) {
    int column = 0;
    for (; HAS_FEW_REGISTERS && width - column > 2 * LANES; column += 4 * LANES) {
      for (int row = 0; row < rows; row += 2) {
        wideTile(
            a.values(),
            a.offset() + row * aStride,
            aStride,
            b.values(),
            b.offset() + column,
            c.values(),
            c.offset() + row * PANEL + column,
            rows - 1 - row,
            depth);
      }
    }
    for (; column < width; column += 2 * LANES) {
      for (int row = 0; row < rows; row += TALL_TILE_ROWS) {
        tallTile(
            a.values(),
            a.offset() + row * aStride,
            aStride,
            b.values(),
            b.offset() + column,
            c.values(),
            c.offset() + row * PANEL + column,
            rows - 1 - row,
            depth);
      }
    }
  }

  /** Two rows of four vectors, with the same sums as {@link #tallTile}. */
  private static void wideTile(
      float[] a, int a0, int aStride, float[] b, int b0, float[] c, int c0, int last, int depth) {
    int a1 = a0 + Math.min(1, last) * aStride;
    int c1 = c0 + Math.min(1, last) * PANEL;
    FloatVector upper0 = fromArray(FLOATS, c, c0);
    FloatVector upper1 = fromArray(FLOATS, c, c0 + LANES);
    FloatVector upper2 = fromArray(FLOATS, c, c0 + 2 * LANES);
    FloatVector upper3 = fromArray(FLOATS, c, c0 + 3 * LANES);
    FloatVector lower0 = fromArray(FLOATS, c, c1);
    FloatVector lower1 = fromArray(FLOATS, c, c1 + LANES);
    FloatVector lower2 = fromArray(FLOATS, c, c1 + 2 * LANES);
    FloatVector lower3 = fromArray(FLOATS, c, c1 + 3 * LANES);
    for (int p = 0; p < depth; p++) {
      FloatVector upperScale = broadcast(FLOATS, a[a0 + p]);
      FloatVector lowerScale = broadcast(FLOATS, a[a1 + p]);
      FloatVector shared = fromArray(FLOATS, b, b0 + p * PANEL);
      upper0 = upperScale.fma(shared, upper0);
      lower0 = lowerScale.fma(shared, lower0);
      shared = fromArray(FLOATS, b, b0 + p * PANEL + LANES);
      upper1 = upperScale.fma(shared, upper1);
      lower1 = lowerScale.fma(shared, lower1);
      shared = fromArray(FLOATS, b, b0 + p * PANEL + 2 * LANES);
      upper2 = upperScale.fma(shared, upper2);
      lower2 = lowerScale.fma(shared, lower2);
      shared = fromArray(FLOATS, b, b0 + p * PANEL + 3 * LANES);
      upper3 = upperScale.fma(shared, upper3);
      lower3 = lowerScale.fma(shared, lower3);
    }
    upper0.intoArray(c, c0);
    upper1.intoArray(c, c0 + LANES);
    upper2.intoArray(c, c0 + 2 * LANES);
    upper3.intoArray(c, c0 + 3 * LANES);
    lower0.intoArray(c, c1);
    lower1.intoArray(c, c1 + LANES);
    lower2.intoArray(c, c1 + 2 * LANES);
    lower3.intoArray(c, c1 + 3 * LANES);
  }

  /** Rows past {@code last} repeat it, and store the same sums again. */
  private static void tallTile(
      float[] a, int a0, int aStride, float[] b, int b0, float[] c, int c0, int last, int depth) {
    int a1 = a0 + Math.min(1, last) * aStride;
    int a2 = a0 + Math.min(2, last) * aStride;
    int a3 = a0 + Math.min(3, last) * aStride;
    int a4 = a0 + Math.min(4, last) * aStride;
    int a5 = a0 + Math.min(5, last) * aStride;
    int c1 = c0 + Math.min(1, last) * PANEL;
    int c2 = c0 + Math.min(2, last) * PANEL;
    int c3 = c0 + Math.min(3, last) * PANEL;
    int c4 = c0 + Math.min(4, last) * PANEL;
    int c5 = c0 + Math.min(5, last) * PANEL;
    FloatVector left0 = fromArray(FLOATS, c, c0);
    FloatVector left1 = fromArray(FLOATS, c, c1);
    FloatVector left2 = fromArray(FLOATS, c, c2);
    FloatVector left3 = fromArray(FLOATS, c, c3);
    FloatVector left4 = fromArray(FLOATS, c, c4);
    FloatVector left5 = fromArray(FLOATS, c, c5);
    FloatVector right0 = fromArray(FLOATS, c, c0 + LANES);
    FloatVector right1 = fromArray(FLOATS, c, c1 + LANES);
    FloatVector right2 = fromArray(FLOATS, c, c2 + LANES);
    FloatVector right3 = fromArray(FLOATS, c, c3 + LANES);
    FloatVector right4 = fromArray(FLOATS, c, c4 + LANES);
    FloatVector right5 = fromArray(FLOATS, c, c5 + LANES);
    for (int p = 0; p < depth; p++) {
      FloatVector left = fromArray(FLOATS, b, b0 + p * PANEL);
      FloatVector right = fromArray(FLOATS, b, b0 + p * PANEL + LANES);
      FloatVector scale = broadcast(FLOATS, a[a0 + p]);
      left0 = scale.fma(left, left0);
      right0 = scale.fma(right, right0);
      scale = broadcast(FLOATS, a[a1 + p]);
      left1 = scale.fma(left, left1);
      right1 = scale.fma(right, right1);
      scale = broadcast(FLOATS, a[a2 + p]);
      left2 = scale.fma(left, left2);
      right2 = scale.fma(right, right2);
      scale = broadcast(FLOATS, a[a3 + p]);
      left3 = scale.fma(left, left3);
      right3 = scale.fma(right, right3);
      scale = broadcast(FLOATS, a[a4 + p]);
      left4 = scale.fma(left, left4);
      right4 = scale.fma(right, right4);
      scale = broadcast(FLOATS, a[a5 + p]);
      left5 = scale.fma(left, left5);
      right5 = scale.fma(right, right5);
    }
    left0.intoArray(c, c0);
    left1.intoArray(c, c1);
    left2.intoArray(c, c2);
    left3.intoArray(c, c3);
    left4.intoArray(c, c4);
    left5.intoArray(c, c5);
    right0.intoArray(c, c0 + LANES);
    right1.intoArray(c, c1 + LANES);
    right2.intoArray(c, c2 + LANES);
    right3.intoArray(c, c3 + LANES);
    right4.intoArray(c, c4 + LANES);
    right5.intoArray(c, c5 + LANES);
  }

  static void sparseDots(
      float[] a, int[] aAt, float[] b, int[] bAt, int width, float[] out, int n) {
    float[] lanes = new float[4 * LANES];
    for (int entry = 0; entry < n; entry += 4) {
      fourDots(a, aAt, b, bAt, width, entry, n - 1, lanes);
      for (int i = 0; i < 4 && entry + i < n; i++) {
        float even = 0;
        float odd = 0;
        for (int lane = 0; lane < LANES; lane += 2) {
          even += lanes[i * LANES + lane];
          odd += lanes[i * LANES + lane + 1];
        }
        out[entry + i] = even + odd;
      }
    }
  }

  /** Four entries share the loop's overhead. Those past {@code last} repeat it. */
  private static void fourDots(
      float[] a, int[] aAt, float[] b, int[] bAt, int width, int first, int last, float[] lanes) {
    int a0 = aAt[first];
    int b0 = bAt[first];
    int a1 = aAt[Math.min(first + 1, last)];
    int b1 = bAt[Math.min(first + 1, last)];
    int a2 = aAt[Math.min(first + 2, last)];
    int b2 = bAt[Math.min(first + 2, last)];
    int a3 = aAt[Math.min(first + 3, last)];
    int b3 = bAt[Math.min(first + 3, last)];
    FloatVector sum0 = FloatVector.zero(FLOATS);
    FloatVector sum1 = sum0;
    FloatVector sum2 = sum0;
    FloatVector sum3 = sum0;
    if (b0 == b1 && b0 == b2 && b0 == b3) {
      // Loads bound this kernel, and most entries share their column with their neighbours.
      for (int k = 0; k < width; k += LANES) {
        FloatVector shared = fromArray(FLOATS, b, b0 + k);
        sum0 = fromArray(FLOATS, a, a0 + k).fma(shared, sum0);
        sum1 = fromArray(FLOATS, a, a1 + k).fma(shared, sum1);
        sum2 = fromArray(FLOATS, a, a2 + k).fma(shared, sum2);
        sum3 = fromArray(FLOATS, a, a3 + k).fma(shared, sum3);
      }
    } else {
      for (int k = 0; k < width; k += LANES) {
        sum0 = fromArray(FLOATS, a, a0 + k).fma(fromArray(FLOATS, b, b0 + k), sum0);
        sum1 = fromArray(FLOATS, a, a1 + k).fma(fromArray(FLOATS, b, b1 + k), sum1);
        sum2 = fromArray(FLOATS, a, a2 + k).fma(fromArray(FLOATS, b, b2 + k), sum2);
        sum3 = fromArray(FLOATS, a, a3 + k).fma(fromArray(FLOATS, b, b3 + k), sum3);
      }
    }
    sum0.intoArray(lanes, 0);
    sum1.intoArray(lanes, LANES);
    sum2.intoArray(lanes, 2 * LANES);
    sum3.intoArray(lanes, 3 * LANES);
  }

  static void sparseAdd(
      float[] scale, float[] from, int[] fromAt, float[] to, int[] toAt, int width, int n) {
    int entry = 0;
    while (entry < n) {
      int target = toAt[entry];
      if (entry + 3 < n
          && toAt[entry + 3] == target
          && toAt[entry + 2] == target
          && toAt[entry + 1] == target) {
        addFour(scale, from, fromAt, entry, to, target, width);
        entry += 4;
      } else {
        addOne(scale[entry], from, fromAt[entry], to, target, width);
        entry++;
      }
    }
  }

  static void addOne(float scale, float[] from, int at, float[] to, int target, int width) {
    FloatVector scales = broadcast(FLOATS, scale);
    for (int k = 0; k < width; k += LANES) {
      FloatVector sum = fromArray(FLOATS, to, target + k);
      fromArray(FLOATS, from, at + k).fma(scales, sum).intoArray(to, target + k);
    }
  }

  /** The same sums as four calls of {@link #addOne}, with a quarter of the stores. */
  private static void addFour(
      float[] scale, float[] from, int[] fromAt, int first, float[] to, int target, int width) {
    FloatVector scale0 = broadcast(FLOATS, scale[first]);
    FloatVector scale1 = broadcast(FLOATS, scale[first + 1]);
    FloatVector scale2 = broadcast(FLOATS, scale[first + 2]);
    FloatVector scale3 = broadcast(FLOATS, scale[first + 3]);
    int at0 = fromAt[first];
    int at1 = fromAt[first + 1];
    int at2 = fromAt[first + 2];
    int at3 = fromAt[first + 3];
    for (int k = 0; k < width; k += LANES) {
      FloatVector sum = fromArray(FLOATS, to, target + k);
      sum = fromArray(FLOATS, from, at0 + k).fma(scale0, sum);
      sum = fromArray(FLOATS, from, at1 + k).fma(scale1, sum);
      sum = fromArray(FLOATS, from, at2 + k).fma(scale2, sum);
      fromArray(FLOATS, from, at3 + k).fma(scale3, sum).intoArray(to, target + k);
    }
  }
}
