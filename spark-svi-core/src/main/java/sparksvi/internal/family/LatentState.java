package sparksvi.internal.family;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.Stream;

/** A latent's variational parameters, and what the optimizer remembers about them. */
public final class LatentState implements Serializable {
  private static final long serialVersionUID = 1L;

  /** An array for each parameter. The latent's {@link PosteriorFamily} says what each means. */
  public final float[][] parameters;

  /**
   * The optimizer's running averages. Before the first step, a warm start may keep its own here.
   */
  public final float[][] memory;

  public LatentState(float[][] parameters, float[]... memory) {
    this.parameters = parameters;
    this.memory = memory;
  }

  /** Makes a state of {@code count} parameters followed by the optimizer's memory. */
  public static LatentState split(float[][] arrays, int count) {
    return new LatentState(
        Arrays.copyOf(arrays, count), Arrays.copyOfRange(arrays, count, arrays.length));
  }

  /** The inverse of {@link #split}. */
  public float[][] arrays() {
    return Stream.of(parameters, memory).flatMap(Arrays::stream).toArray(float[][]::new);
  }

  /** The length of each array, which may be padded. */
  public int length() {
    return parameters[0].length;
  }

  /** Returns a state that shares these parameters, and remembers nothing. */
  public LatentState withoutMemory() {
    return new LatentState(parameters);
  }

  /** Returns the states without the optimizer's memory. */
  public static LatentState[] withoutMemory(LatentState[] states) {
    return Arrays.stream(states).map(LatentState::withoutMemory).toArray(LatentState[]::new);
  }

  public static LatentState[] copies(LatentState[] states) {
    return Arrays.stream(states).map(LatentState::copy).toArray(LatentState[]::new);
  }

  /** The last parameter, which is a positive latent's mean or a point's value. */
  public float[] location() {
    return parameters[parameters.length - 1];
  }

  public LatentState copy() {
    return new LatentState(copy(parameters), copy(memory));
  }

  private static float[][] copy(float[][] arrays) {
    float[][] copy = new float[arrays.length][];
    for (int i = 0; i < arrays.length; i++) {
      copy[i] = arrays[i].clone();
    }
    return copy;
  }
}
