package sparksvi.internal.model.vae;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Site;

/** A perceptron: layers of rectified units, and linear heads that all read the last of them. */
final class Network {
  /** Times this, any active unit's output is at least 1. */
  private static final float STEEP = 0x1p100f;

  /** A network's sizes. It has at least one hidden layer. */
  record NetworkShape(
      String name, int inputs, List<Integer> widths, List<DenseLayer.LayerShape> heads) {
    List<LatentMatrix> latents() {
      List<LatentMatrix> latents = new ArrayList<>();
      int below = inputs;
      for (int layer = 0; layer < widths.size(); layer++) {
        latents.addAll(
            new DenseLayer.LayerShape(name + layer, widths.get(layer), 1, 0, 0).latents(below));
        below = widths.get(layer);
      }
      for (DenseLayer.LayerShape head : heads) {
        latents.addAll(head.latents(below));
      }
      return latents;
    }
  }

  final List<DenseLayer> heads = new ArrayList<>();

  private final List<DenseLayer> hidden = new ArrayList<>();
  private final Kernels kernels;

  /** Takes the next sites, as {@link NetworkShape#latents} lists them. */
  Network(NetworkShape shape, Iterator<Site> sites, Kernels kernels) {
    this.kernels = kernels;
    int below = shape.inputs();
    for (int width : shape.widths()) {
      hidden.add(new DenseLayer(below, width, sites, kernels));
      below = width;
    }
    for (DenseLayer.LayerShape head : shape.heads()) {
      heads.add(new DenseLayer(below, head.outputs(), sites, kernels));
    }
  }

  void forward(float[] input, int rows) {
    float[] below = input;
    for (DenseLayer layer : hidden) {
      layer.forward(below, rows);
      below = layer.output;
      kernels.clamp(below, 0, Float.MAX_VALUE, below.length);
    }
    for (DenseLayer head : heads) {
      head.forward(below, rows);
    }
  }

  /** Takes the heads' gradients back, and writes the input's unless that array is empty. */
  void backward(float[] input, float[] inputGradient, int rows) {
    List<DenseLayer> above = heads;
    for (int index = hidden.size() - 1; index >= 0; index--) {
      DenseLayer layer = hidden.get(index);
      gather(above, layer.output, layer.outputGradient, rows);
      silenceInactive(layer.output, layer.outputGradient);
      above = List.of(layer);
    }
    gather(above, input, inputGradient, rows);
  }

  void finish() {
    hidden.forEach(DenseLayer::finish);
    heads.forEach(DenseLayer::finish);
  }

  private static void gather(List<DenseLayer> readers, float[] units, float[] gradient, int rows) {
    Arrays.fill(gradient, 0);
    for (DenseLayer reader : readers) {
      reader.backward(units, gradient, rows);
    }
  }

  /** Arithmetic, since a branch here would be mispredicted half of the time. */
  private static void silenceInactive(float[] units, float[] gradient) {
    for (int i = 0; i < units.length; i++) {
      gradient[i] *= Math.min(units[i] * STEEP, 1);
    }
  }
}
