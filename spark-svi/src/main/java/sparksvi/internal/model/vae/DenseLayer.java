package sparksvi.internal.model.vae;

import static sparksvi.internal.kernel.Kernels.PANEL;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Kernels.Slice;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Site;
import sparksvi.internal.posterior.PointFamily;
import sparksvi.internal.posterior.Prior;

/**
 * An affine map of up to {@link Kernels#PANEL} rows at a time. Inputs, outputs and their gradients
 * are panels, [unit][row], so one layer's product is the next one's operand as it stands. What a
 * panel holds beyond the rows in use never reaches a result. One instance serves one thread.
 */
final class DenseLayer {
  /** Products are cut to this depth, at which a panel stays in the first-level cache. */
  private static final int DEPTH = 100;

  /** Transposes go by strips this tall, so that both sides stay in cache. */
  private static final int STRIP = 16;

  /**
   * A layer's name and size, and where it starts.
   *
   * @param gain multiplies the deviation that Glorot and Bengio give the weights
   */
  record LayerShape(String name, int outputs, double gain, double bias, double biasJitter) {
    List<LatentMatrix> latents(int inputs) {
      double deviation = gain * Math.sqrt(2 / ((double) inputs + outputs));
      return List.of(
          LatentMatrix.global(name, outputs, inputs, Prior.none(), PointFamily.start(0, deviation)),
          LatentMatrix.global(
              name + "Bias", 1, outputs, Prior.none(), PointFamily.start(bias, biasJitter)));
    }
  }

  final float[] output;
  final float[] outputGradient;

  private final Kernels kernels;
  private final int inputs;
  private final int outputs;

  /** [output][input]. */
  private final Site weights;

  private final Site bias;

  /** [input][output]; made on first use. */
  private float[] weightsByInput = Site.UNWANTED;

  /** [input panel][row][input in panel]. One more input, always 1, stands for the bias. */
  private final float[] inputByRow;

  /** [input panel][output][input in panel], with that input too. */
  private final float[] weightGradient;

  /** Takes the next two sites, as {@link LayerShape#latents} lists them. */
  DenseLayer(int inputs, int outputs, Iterator<Site> sites, Kernels kernels) {
    this.inputs = inputs;
    this.outputs = outputs;
    this.kernels = kernels;
    weights = sites.next();
    bias = sites.next();
    output = new float[outputs * PANEL];
    outputGradient = new float[outputs * PANEL];
    int padded = weights.wantsGradient() ? Tiles.ceilDiv(inputs + 1, PANEL) * PANEL : 0;
    inputByRow = new float[padded * PANEL];
    weightGradient = new float[padded * outputs];
    for (int row = 0; padded > 0 && row < PANEL; row++) {
      inputByRow[inPanels(inputs, row, PANEL)] = 1;
    }
  }

  void forward(float[] input, int rows) {
    for (int unit = 0; unit < outputs; unit++) {
      Arrays.fill(output, unit * PANEL, (unit + 1) * PANEL, bias.value()[unit]);
    }
    multiplyAdd(weights.value(), outputs, inputs, input, output, rows);
  }

  /** Gathers the weights' gradient, and adds the input's to {@code inputGradient} unless empty. */
  void backward(float[] input, float[] inputGradient, int rows) {
    Slice gradient = new Slice(outputGradient, 0);
    for (int first = 0; first <= inputs; first += PANEL) {
      int at = first * PANEL;
      transpose(input, inputByRow, at, Math.min(PANEL, inputs - first), PANEL, PANEL);
      Slice sums = new Slice(weightGradient, first * outputs);
      int width = Math.min(PANEL, inputs + 1 - first);
      kernels.multiplyAdd(gradient, PANEL, new Slice(inputByRow, at), sums, outputs, rows, width);
    }
    if (inputGradient.length > 0) {
      if (weightsByInput.length == 0) {
        weightsByInput = new float[inputs * outputs];
        transpose(weights.value(), weightsByInput, 0, outputs, inputs, outputs);
      }
      multiplyAdd(weightsByInput, inputs, outputs, outputGradient, inputGradient, rows);
    }
  }

  /** Adds what was gathered to the sites. */
  void finish() {
    float[] sums = weights.gradient();
    for (int unit = 0; unit < outputs; unit++) {
      for (int first = 0; first < inputs; first += PANEL) {
        int from = inPanels(first, unit, outputs);
        int to = unit * inputs + first;
        for (int i = 0, n = Math.min(PANEL, inputs - first); i < n; i++) {
          sums[to + i] += weightGradient[from + i];
        }
      }
      bias.gradient()[unit] += weightGradient[inPanels(inputs, unit, outputs)];
    }
  }

  private void multiplyAdd(
      float[] matrix, int height, int depth, float[] in, float[] out, int rows) {
    for (int first = 0; first < depth; first += DEPTH) {
      Slice part = new Slice(in, first * PANEL);
      int count = Math.min(DEPTH, depth - first);
      kernels.multiplyAdd(
          new Slice(matrix, first), depth, part, new Slice(out, 0), height, count, rows);
    }
  }

  private static int inPanels(int input, int line, int lines) {
    return (input / PANEL * lines + line) * PANEL + input % PANEL;
  }

  /** Both matrices start at {@code at}. The source is {@code height} by {@code width}. */
  private static void transpose(
      float[] from, float[] to, int at, int height, int width, int toStride) {
    for (int top = 0; top < height; top += STRIP) {
      int bottom = Math.min(height, top + STRIP);
      for (int j = 0; j < width; j++) {
        for (int i = top; i < bottom; i++) {
          to[at + j * toStride + i] = from[at + i * width + j];
        }
      }
    }
  }
}
