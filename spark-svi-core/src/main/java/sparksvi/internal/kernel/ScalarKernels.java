package sparksvi.internal.kernel;

import static sparksvi.internal.kernel.Approximations.GAMMA_DERIVATIVE;
import static sparksvi.internal.kernel.Approximations.GAMMA_DERIVATIVE_TERMS;

import sparksvi.internal.kernel.Kernels.Side;
import sparksvi.internal.kernel.Kernels.Slice;
import sparksvi.internal.kernel.Kernels.Tokens;

/** The kernels in plain Java: the reference for the vector ones, and their fallback. */
final class ScalarKernels implements Kernels {
  @Override
  public boolean isVector() {
    return false;
  }

  @Override
  public void uniform(long key, int[] positions, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = PositionHash.uniform(key, positions[i]);
    }
  }

  @Override
  public void boxMuller(float[] radius, float[] angle, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = (float) (Math.sqrt(-2 * Math.log(radius[i])) * Math.sin(Math.PI * (angle[i] - 0.5)));
    }
  }

  @Override
  public void log(float[] x, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = (float) Math.log(x[i]);
    }
  }

  @Override
  public void exp(float[] x, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = (float) Math.exp(clamp(x[i], MIN_EXPONENT, MAX_EXPONENT));
    }
  }

  @Override
  public void sigmoid(float[] x, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = (float) (1 / (1 + Math.exp(-clamp(x[i], MIN_EXPONENT / 2, -MIN_EXPONENT / 2))));
    }
  }

  @Override
  public void clamp(float[] x, float low, float high, int n) {
    for (int i = 0; i < n; i++) {
      x[i] = clamp(x[i], low, high);
    }
  }

  private static float clamp(float x, float low, float high) {
    return Math.min(Math.max(x, low), high);
  }

  @Override
  public void gammaProposal(
      float[] d, float[] noise, float[] logCube, float[] logAcceptance, int n) {
    for (int i = 0; i < n; i++) {
      double y = noise[i] / (3 * Math.sqrt(d[i]));
      double log = Math.log(Math.max(1 + y, Float.MIN_NORMAL));
      logCube[i] = (float) (3 * log);
      logAcceptance[i] = (float) (3.0 * d[i] * (log - y + y * y / 2 - y * y * y / 3));
    }
  }

  @Override
  public void gammaDerivative(float[] shape, float[] logRatio, float[] ratio, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      double log = logRatio[i];
      double base = Math.abs(log) < 0.1 ? 1 - log / 2 + log * log / 12 : log / (ratio[i] - 1);
      double s = 2 / (1 + base) - 1;
      double t = 1 / (1.0 + shape[i]);
      double correction = 0;
      for (int end = GAMMA_DERIVATIVE.length; end > 0; end -= GAMMA_DERIVATIVE_TERMS) {
        double row = 0;
        for (int term = end - 1; term >= end - GAMMA_DERIVATIVE_TERMS; term--) {
          row = row * s + GAMMA_DERIVATIVE[term];
        }
        correction = (correction + row) * t;
      }
      out[i] = (float) (base * (1 + correction));
    }
  }

  @Override
  public void trigammaExcess(float[] x, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      // Two steps of the recurrence, then the asymptotic series at x + 2.
      double r = 1 / (x[i] + 2.0);
      double first = x[i] / (x[i] + 1.0);
      double second = x[i] * r;
      double series = 0.5 + r * (1.0 / 6 + r * r * (-1.0 / 30 + r * r / 42));
      out[i] = (float) (1 + first * first + second * (second * series - 2));
    }
  }

  @Override
  public int countNaN(float[] x, int n) {
    int count = 0;
    for (int i = 0; i < n; i++) {
      count += Float.isNaN(x[i]) ? 1 : 0;
    }
    return count;
  }

  @Override
  public void adaptiveStep(
      float[] gradient,
      float[] meanSquare,
      float forgetting,
      float offset,
      float[] divisor,
      int n) {
    for (int i = 0; i < n; i++) {
      float g = Float.isNaN(gradient[i]) ? 0 : clamp(gradient[i], -MAX_GRADIENT, MAX_GRADIENT);
      gradient[i] = g;
      meanSquare[i] = forgetting * g * g + (1 - forgetting) * meanSquare[i] + 1e-30f;
      divisor[i] = 1 / (offset + (float) Math.sqrt(meanSquare[i]));
    }
  }

  @Override
  public void multiplyAdd(Slice a, int aStride, Slice b, Slice c, int rows, int depth, int width) {
    // Sums go through rows of their own, since the JIT vectorizes only loops with equal indexes.
    float[][] bRows = new float[depth][width];
    for (int p = 0; p < depth; p++) {
      System.arraycopy(b.values(), b.offset() + p * PANEL, bRows[p], 0, width);
    }
    float[] sums = new float[width];
    for (int row = 0; row < rows; row++) {
      System.arraycopy(c.values(), c.offset() + row * PANEL, sums, 0, width);
      for (int p = 0; p < depth; p++) {
        float scale = a.values()[a.offset() + row * aStride + p];
        float[] bRow = bRows[p];
        for (int j = 0; j < width; j++) {
          sums[j] += scale * bRow[j];
        }
      }
      System.arraycopy(sums, 0, c.values(), c.offset() + row * PANEL, width);
    }
  }

  @Override
  public void bernoulliSums(Slice logits, float[] slopes, int count, float[] out) {
    for (int lane = 0; lane < PANEL; lane++) {
      out[lane] =
          ArrayFunctions.bernoulliSum(
              logits.values(), slopes, logits.offset() + lane, PANEL, count);
    }
  }

  @Override
  public void sparseDots(
      float[] a, int[] aAt, float[] b, int[] bAt, int width, float[] out, int n) {
    for (int entry = 0; entry < n; entry++) {
      float sum = 0;
      for (int k = 0; k < width; k++) {
        sum += a[aAt[entry] + k] * b[bAt[entry] + k];
      }
      out[entry] = sum;
    }
  }

  @Override
  public void sparseAdd(
      float[] scale, float[] from, int[] fromAt, float[] to, int[] toAt, int width, int n) {
    for (int entry = 0; entry < n; entry++) {
      for (int k = 0; k < width; k++) {
        to[toAt[entry] + k] += scale[entry] * from[fromAt[entry] + k];
      }
    }
  }

  @Override
  public RowKernels rows(int width) {
    return new ScalarRows(width);
  }

  @Override
  public void collapsedShares(
      Side rows, Side columns, float[] scale, float columnsSaw, Tokens tokens, int width, int n) {
    float[] products = new float[width];
    float[] offsets = new float[width];
    float[] parts = new float[width];
    for (int entry = 0; entry < n; entry++) {
      int row = rows.at()[entry];
      int column = columns.at()[entry];
      for (int k = 0; k < width; k++) {
        float a = rows.values()[row + k];
        float b = columns.values()[column + k];
        products[k] = a * b;
        offsets[k] = columnsSaw * a + scale[k] * b;
      }
      float sum = 0;
      boolean isSolved = false;
      for (int round = 0; round < ShareSolver.ROUNDS && !isSolved; round++) {
        float level = tokens.levels()[entry] + ShareSolver.TINY;
        float slope = 0;
        sum = 0;
        for (int k = 0; k < width; k++) {
          float inverse = 1 / (level + offsets[k]);
          parts[k] = products[k] * inverse;
          sum += parts[k];
          slope += parts[k] * inverse;
        }
        isSolved = ShareSolver.improve(tokens, entry, sum, slope);
      }
      float weight = tokens.counts()[entry] / (sum + ShareSolver.TINY);
      for (int k = 0; k < width; k++) {
        rows.shares()[row + k] += weight * parts[k];
      }
      for (int k = 0; k < width && columns.shares().length > 0; k++) {
        columns.shares()[column + k] += weight * parts[k];
      }
    }
  }

  private record ScalarRows(int width) implements RowKernels {
    @Override
    public void dots(float[] row, float[] matrix, EntryRun run, float[] out) {
      for (int entry = 0; entry < run.size; entry++) {
        float sum = 0;
        for (int k = 0; k < width; k++) {
          sum += row[k] * matrix[run.at[entry] + k];
        }
        out[entry] = sum;
      }
    }

    @Override
    public void addToRow(float[] scales, float[] matrix, EntryRun run, float[] row) {
      for (int entry = 0; entry < run.size; entry++) {
        for (int k = 0; k < width; k++) {
          row[k] += scales[entry] * matrix[run.at[entry] + k];
        }
      }
    }
  }
}
