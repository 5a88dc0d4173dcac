package sparksvi.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PosteriorFamily;
import sparksvi.internal.pass.Block;

/** A block of rows, with the posterior of their latents. */
public record InferredRows(
    List<SparseRow> data, Block block, List<LatentMatrix> latents, FitMethod method) {
  /** Some number that describes one element's posterior. */
  public interface ElementSummary {
    double of(LatentState state, int element);
  }

  public int layers() {
    return latents.size();
  }

  public <T> List<T> map(IntFunction<T> byRow) {
    return IntStream.range(0, data.size()).mapToObj(byRow).toList();
  }

  /** Makes an {@link Output} that is one array. */
  public List<double[][]> each(IntFunction<double[]> byRow) {
    return map(row -> new double[][] {byRow.apply(row)});
  }

  /** A model with no local latents has none in its bottom layer either. */
  public double[] means(int layer, int row) {
    return latents.isEmpty() ? new double[0] : summarize(layer, row, family(layer)::mean);
  }

  public double[] variances(int layer, int row) {
    return latents.isEmpty() ? new double[0] : summarize(layer, row, family(layer)::variance);
  }

  /** Summarizes each of a row's latents in one layer. */
  public double[] summarize(int layer, int row, ElementSummary summary) {
    double[] values = new double[latents.get(layer).width()];
    Arrays.setAll(values, k -> summary.of(block.locals[layer], row * values.length + k));
    return values;
  }

  private PosteriorFamily family(int layer) {
    return method.family(latents.get(layer));
  }
}
