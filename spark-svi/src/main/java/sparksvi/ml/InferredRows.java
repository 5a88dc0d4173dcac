package sparksvi.ml;

import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.posterior.Moments;
import sparksvi.internal.posterior.Support;

/** A block of rows, with the posterior of their latents. */
record InferredRows(
    List<SparseRow> data, Block block, List<LatentMatrix> latents, boolean gaussian) {
  int layers() {
    return latents.size();
  }

  <T> List<T> map(IntFunction<T> byRow) {
    return IntStream.range(0, data.size()).mapToObj(byRow).toList();
  }

  Moments moments(int layer) {
    return new Moments(latents.isEmpty() ? Support.POINT : latents.get(layer).support(), gaussian);
  }

  double[] means(int layer, int row) {
    return summarize(layer, row, moments(layer)::mean);
  }

  double[] variances(int layer, int row) {
    return summarize(layer, row, moments(layer)::variance);
  }

  /** Applies a function to the two parameters of each of a row's latents. */
  double[] summarize(int layer, int row, DoubleBinaryOperator summary) {
    if (latents.isEmpty()) {
      return new double[0];
    }
    int width = latents.get(layer).width();
    float[][] parameters = block.locals[layer].parameters;
    double[] values = new double[width];
    for (int k = 0; k < width; k++) {
      values[k] =
          summary.applyAsDouble(parameters[0][row * width + k], parameters[1][row * width + k]);
    }
    return values;
  }
}
