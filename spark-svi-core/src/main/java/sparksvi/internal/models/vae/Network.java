package sparksvi.internal.models.vae;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.Site;
import sparksvi.internal.models.vae.Layer.LayerShape;

/** Layers of rectified units, and linear heads that all read the last of them. */
final class Network {
  /** Times this, any active unit's output is at least 1. */
  private static final float STEEP = 0x1p100f;

  /** A network's sizes. It has at least one hidden layer. */
  record NetworkShape(List<LayerShape> hidden, List<LayerShape> heads) {
    Stream<LayerShape> layers() {
      return Stream.concat(hidden.stream(), heads.stream());
    }

    double work() {
      return layers().mapToDouble(LayerShape::work).sum();
    }
  }

  final List<Layer> heads = new ArrayList<>();

  private final List<Layer> hidden = new ArrayList<>();
  private final Kernels kernels;

  /** Takes the next sites, in the order of {@link NetworkShape#layers}. */
  Network(NetworkShape shape, Iterator<Site> sites, Kernels kernels) {
    this.kernels = kernels;
    shape.hidden().forEach(layer -> hidden.add(layer.build(sites, kernels)));
    shape.heads().forEach(head -> heads.add(head.build(sites, kernels)));
  }

  void forward(float[] input, int rows) {
    float[] below = input;
    for (Layer layer : hidden) {
      layer.forward(below, rows);
      below = layer.output;
      kernels.clamp(below, 0, Float.MAX_VALUE, below.length);
    }
    for (Layer head : heads) {
      head.forward(below, rows);
    }
  }

  /** Takes the heads' gradients back, and writes the input's unless that array is empty. */
  void backward(float[] input, float[] inputGradient, int rows) {
    List<Layer> above = heads;
    for (int index = hidden.size() - 1; index >= 0; index--) {
      Layer layer = hidden.get(index);
      gather(above, layer.output, layer.outputGradient, rows);
      silenceInactive(layer.output, layer.outputGradient);
      above = List.of(layer);
    }
    gather(above, input, inputGradient, rows);
  }

  void finish() {
    hidden.forEach(Layer::finish);
    heads.forEach(Layer::finish);
  }

  private static void gather(List<Layer> readers, float[] units, float[] gradient, int rows) {
    Arrays.fill(gradient, 0);
    for (Layer reader : readers) {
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
