package sparksvi.internal.joint;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * The pairs of inputs that have a second derivative.
 *
 * @param inner how many, from the first, are of two inputs that depend on inner coordinates
 */
public record Pairs(List<InputPair> all, int inner) implements Serializable {
  /** The first is not less than the second. */
  public record InputPair(int first, int second) implements Serializable {}

  public static Pairs of(List<InputPair> pairs, IntPredicate isInner) {
    List<InputPair> inner = new ArrayList<>();
    List<InputPair> others = new ArrayList<>();
    for (InputPair pair : pairs) {
      (isInner.test(pair.first) && isInner.test(pair.second) ? inner : others).add(pair);
    }
    int count = inner.size();
    inner.addAll(others);
    return new Pairs(List.copyOf(inner), count);
  }

  public static List<InputPair> among(int inputs) {
    List<InputPair> pairs = new ArrayList<>();
    for (int first = 0; first < inputs; first++) {
      for (int second = 0; second <= first; second++) {
        pairs.add(new InputPair(first, second));
      }
    }
    return pairs;
  }

  /** Returns how many, from the first, are wanted. */
  public int count(Detail detail) {
    return detail == Detail.VALUE ? 0 : detail == Detail.SLOPES ? inner : all.size();
  }

  public InputPair get(int index) {
    return all.get(index);
  }
}
