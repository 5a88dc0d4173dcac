package sparksvi.internal.models.vae;

import static sparksvi.internal.kernel.Kernels.PANEL;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import sparksvi.internal.family.PointFamily;
import sparksvi.internal.family.Prior;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Kernels.Slice;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Site;

/** A layer in which every output reads every input. Its weights are [output][input]. */
final class DenseLayer extends Layer {
  /**
   * A dense layer's shape.
   *
   * @param gain multiplies the deviation that Glorot and Bengio give the weights
   */
  record DenseShape(
      String name, int inputs, int outputs, double gain, double bias, double biasJitter)
      implements LayerShape {
    @Override
    public List<LatentMatrix> latents() {
      double deviation = gain * Math.sqrt(2 / ((double) inputs + outputs));
      return List.of(
          LatentMatrix.global(name, outputs, inputs, Prior.none(), PointFamily.start(0, deviation)),
          LatentMatrix.global(
              name + "Bias", 1, outputs, Prior.none(), PointFamily.start(bias, biasJitter)));
    }

    @Override
    public double work() {
      return (inputs + 1.0) * outputs;
    }

    @Override
    public Layer build(Iterator<Site> sites, Kernels kernels) {
      return new DenseLayer(inputs, outputs, sites, kernels);
    }
  }

  private final int inputs;
  private final int outputs;

  /** [input][output]; made on first use. */
  private float[] weightsByInput = Site.UNWANTED;

  /** [input panel][row][input in panel]. One more input, always 1, stands for the bias. */
  private final float[] inputByRow;

  /** [input panel][output][input in panel], with that input too. */
  private final float[] weightGradient;

  private DenseLayer(int inputs, int outputs, Iterator<Site> sites, Kernels kernels) {
    super(outputs, sites, kernels);
    this.inputs = inputs;
    this.outputs = outputs;
    int padded = weights.wantsGradient() ? Tiles.ceilDiv(inputs + 1, PANEL) * PANEL : 0;
    inputByRow = new float[padded * PANEL];
    weightGradient = new float[padded * outputs];
    for (int row = 0; padded > 0 && row < PANEL; row++) {
      inputByRow[inPanels(inputs, row, PANEL)] = 1;
    }
  }

  @Override
  void forward(float[] input, int rows) {
    for (int unit = 0; unit < outputs; unit++) {
      Arrays.fill(output, unit * PANEL, (unit + 1) * PANEL, bias.value()[unit]);
    }
    multiplyAdd(weights.value(), outputs, inputs, input, output, rows);
  }

  @Override
  void backward(float[] input, float[] inputGradient, int rows) {
    Slice gradient = new Slice(outputGradient, 0);
    for (int first = 0; first <= inputs; first += PANEL) {
      int at = first * PANEL;
      Slice byRow = new Slice(inputByRow, at);
      transpose(new Slice(input, at), byRow, Math.min(PANEL, inputs - first), PANEL, PANEL);
      Slice sums = new Slice(weightGradient, first * outputs);
      int width = Math.min(PANEL, inputs + 1 - first);
      kernels.multiplyAdd(gradient, PANEL, byRow, sums, outputs, rows, width);
    }
    if (inputGradient.length > 0) {
      if (weightsByInput.length == 0) {
        weightsByInput = new float[inputs * outputs];
        transpose(
            new Slice(weights.value(), 0), new Slice(weightsByInput, 0), outputs, inputs, outputs);
      }
      multiplyAdd(weightsByInput, inputs, outputs, outputGradient, inputGradient, rows);
    }
  }

  @Override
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
    multiplyAdd(
        new Slice(matrix, 0), depth, height, depth, new Slice(in, 0), new Slice(out, 0), rows);
  }
}
