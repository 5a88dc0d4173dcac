package sparksvi.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.StartingValue;
import sparksvi.internal.kernel.ArrayFunctions;
import sparksvi.internal.kernel.ArraySampler;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.math.RandomStream;

/** Where elements lie in the random stream, and where their parameters start. */
final class Starts {
  /** In place of ids, keys each element by its index. */
  static final long[] BY_INDEX = {};

  private static final int[] COUNTING = IntStream.range(0, Tiles.SIZE).toArray();

  private Starts() {}

  /** Writes the positions of {@code n} elements from {@code at} on. A group's follow its id. */
  static void locate(long[] ids, int width, int at, int[] positions, int n) {
    int[] counting = COUNTING;
    if (ids.length == 0) {
      Arrays.fill(positions, at);
    }
    for (int i = 0; ids.length > 0 && i < n; ) {
      int group = (at + i) / width;
      int end = Math.min(n, (group + 1) * width - at);
      Arrays.fill(positions, i, end, (int) RandomStream.key(ids[group]) + at - group * width);
      i = end;
    }
    for (int i = 0; i < n; i++) {
      positions[i] += counting[i];
    }
  }

  static LatentState start(
      LatentMatrix latent, FitMethod method, long[] ids, long key, Kernels kernels) {
    int size = ids.length == 0 ? latent.size() : ids.length * latent.width();
    List<StartingValue> starts =
        method.paper() ? method.family(latent).paperStart(latent.start()) : latent.start();
    float[][] parameters = new float[starts.size()][];
    ArraySampler sampler = new ArraySampler(kernels);
    ArrayFunctions functions = new ArrayFunctions(kernels);
    int[] positions = new int[Tiles.SIZE];
    float[] noise = Tiles.tile();
    float[] values = Tiles.tile();
    for (int parameter = 0; parameter < parameters.length; parameter++) {
      parameters[parameter] = Tiles.allocate(size);
      for (int at = 0; at < size; at += Tiles.SIZE) {
        int n = Math.min(Tiles.SIZE, size - at);
        locate(ids, latent.width(), at, positions, n);
        sampler.normal(RandomStream.key(key, parameter), positions, noise, n);
        starts.get(parameter).fill(noise, values, n, kernels, functions);
        System.arraycopy(values, 0, parameters[parameter], at, n);
      }
    }
    return new LatentState(parameters);
  }
}
