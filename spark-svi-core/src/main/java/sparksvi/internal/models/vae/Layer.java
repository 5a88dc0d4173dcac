package sparksvi.internal.models.vae;

import static sparksvi.internal.kernel.Kernels.PANEL;

import java.util.Iterator;
import java.util.List;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Kernels.Slice;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Site;

/**
 * An affine map of up to {@link Kernels#PANEL} rows at a time. Inputs, outputs and their gradients
 * are panels, [unit][row], so one layer's product is the next one's operand as it stands. What a
 * panel holds beyond the rows in use never reaches a result. One instance serves one thread.
 */
abstract sealed class Layer permits DenseLayer, ConvolutionLayer {
  /** Products are cut to this depth, at which a panel stays in the first-level cache. */
  private static final int DEPTH = 100;

  /** Transposes go by strips this tall, so that both sides stay in cache. */
  private static final int STRIP = 16;

  /** A layer's name and size, and where its weights start. */
  interface LayerShape {
    int outputs();

    /** The weights, and then the biases. */
    List<LatentMatrix> latents();

    /** The multiplications that one row takes on its way forward. */
    double work();

    /** Takes the next two sites. */
    Layer build(Iterator<Site> sites, Kernels kernels);
  }

  final float[] output;
  final float[] outputGradient;
  final Site weights;
  final Site bias;
  final Kernels kernels;

  Layer(int outputs, Iterator<Site> sites, Kernels kernels) {
    this.kernels = kernels;
    weights = sites.next();
    bias = sites.next();
    output = new float[Math.multiplyExact(outputs, PANEL)];
    outputGradient = new float[output.length];
  }

  abstract void forward(float[] input, int rows);

  /** Gathers the weights' gradient, and adds the input's to {@code inputGradient} unless empty. */
  abstract void backward(float[] input, float[] inputGradient, int rows);

  /** Adds what was gathered to the sites. */
  abstract void finish();

  /** Adds a matrix of {@code height} by {@code depth} times one panel to another. */
  final void multiplyAdd(
      Slice matrix, int stride, int height, int depth, Slice in, Slice out, int rows) {
    for (int first = 0; first < depth; first += DEPTH) {
      Slice columns = new Slice(matrix.values(), matrix.offset() + first);
      Slice part = new Slice(in.values(), in.offset() + first * PANEL);
      kernels.multiplyAdd(columns, stride, part, out, height, Math.min(DEPTH, depth - first), rows);
    }
  }

  /** The source is {@code height} by {@code width}. */
  static void transpose(Slice from, Slice to, int height, int width, int toStride) {
    float[] source = from.values();
    float[] target = to.values();
    int sourceAt = from.offset();
    int targetAt = to.offset();
    for (int top = 0; top < height; top += STRIP) {
      int bottom = Math.min(height, top + STRIP);
      for (int j = 0; j < width; j++) {
        for (int i = top; i < bottom; i++) {
          target[targetAt + j * toStride + i] = source[sourceAt + i * width + j];
        }
      }
    }
  }

  /** Where a column of a line lies, in a matrix that is cut into panels of columns. */
  static int inPanels(int column, int line, int lines) {
    return (column / PANEL * lines + line) * PANEL + column % PANEL;
  }
}
