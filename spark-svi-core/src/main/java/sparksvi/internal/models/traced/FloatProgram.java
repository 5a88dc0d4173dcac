package sparksvi.internal.models.traced;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;
import sparksvi.internal.kernel.ArrayFunctions;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/**
 * Works out formulas a tile at a time, in floats and on the kernels. It does for wide rows what the
 * graph's own {@code Program} does in doubles. One instance serves one thread.
 */
final class FloatProgram {
  private final Kernels kernels;
  private final ArrayFunctions functions;
  private final Map<Node, float[]> tiles = new HashMap<>();

  FloatProgram(Kernels kernels) {
    this.kernels = kernels;
    functions = new ArrayFunctions(kernels);
  }

  /** Returns where a formula's values are. The caller fills in those of a leaf, and no others. */
  float[] tile(Node node) {
    float[] tile = tiles.get(node);
    if (tile == null) {
      tile = Tiles.tile();
      Arrays.fill(tile, (float) node.constant());
      tiles.put(node, tile);
    }
    return tile;
  }

  /** Returns what works out these formulas for so many cells. */
  IntConsumer compile(List<Node> results) {
    List<IntConsumer> steps = new ArrayList<>();
    for (Node node : Graph.parts(results, part -> false)) {
      int last = node.args().size() - 1;
      if (last >= 0) {
        float[] second = tile(node.arg(Math.min(1, last)));
        steps.add(step(node.op(), tile(node.arg(0)), second, tile(node.arg(last)), tile(node)));
      }
    }
    return n -> {
      for (IntConsumer step : steps) {
        step.accept(n);
      }
    };
  }

  private IntConsumer step(Op op, float[] a, float[] b, float[] c, float[] out) {
    return switch (op) {
      case ADD -> n -> combine(a, 1, b, out, n);
      case SUBTRACT -> n -> combine(a, -1, b, out, n);
      case MULTIPLY -> n -> multiply(a, b, out, n);
      case DIVIDE -> n -> divide(a, b, out, n);
      case NEGATE -> n -> negate(a, out, n);
      case EXP -> n -> kernels.exp(a, out, n);
      case SIGMOID -> n -> kernels.sigmoid(a, out, n);
      case SOFTPLUS -> n -> functions.softplus(a, out, n);
      case LOG -> n -> log(a, out, n);
      case EQUAL -> n -> equal(a, b, out, n);
      case WHERE -> n -> choose(a, b, c, out, n);
      default -> n -> inDoubles(op, a, b, c, out, n);
    };
  }

  private static void combine(float[] a, float sign, float[] b, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] + sign * b[i];
    }
  }

  static void multiply(float[] a, float[] b, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] * b[i];
    }
  }

  private static void divide(float[] a, float[] b, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] / b[i];
    }
  }

  private static void negate(float[] a, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = -a[i];
    }
  }

  private static void equal(float[] a, float[] b, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] == b[i] ? 1 : 0;
    }
  }

  private static void choose(float[] condition, float[] a, float[] b, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = condition[i] != 0 ? a[i] : b[i];
    }
  }

  /** Outside its range the kernel gives finite numbers, which would hide a fault of the model. */
  private void log(float[] a, float[] out, int n) {
    kernels.log(a, out, n);
    for (int i = 0; i < n; i++) {
      if (!(a[i] >= Float.MIN_NORMAL && a[i] <= Float.MAX_VALUE)) {
        out[i] = (float) Math.log(a[i]);
      }
    }
  }

  /** Down a column, a global repeats and the data is mostly zero, so few cells need the work. */
  private static void inDoubles(Op op, float[] a, float[] b, float[] c, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      boolean repeats = i > 0 && a[i] == a[i - 1] && b[i] == b[i - 1] && c[i] == c[i - 1];
      out[i] = repeats ? out[i - 1] : (float) op.apply(a[i], b[i], c[i]);
    }
  }
}
