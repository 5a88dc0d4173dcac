package sparksvi.internal.language;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Works on the lengths of a value's axes. Elements go row by row, and broadcast as NumPy's do. */
public final class Shape {
  public static final List<Integer> SCALAR = List.of();

  private Shape() {}

  public static long size(List<Integer> shape) {
    return shape.stream().mapToLong(length -> length).reduce(1, (a, b) -> a * b);
  }

  static List<Integer> join(List<Integer> leading, List<Integer> trailing) {
    return Stream.concat(leading.stream(), trailing.stream()).toList();
  }

  static List<Integer> withoutFirst(List<Integer> shape) {
    return shape.subList(1, shape.size());
  }

  static List<Integer> withoutLast(List<Integer> shape, int axes) {
    return shape.subList(0, shape.size() - axes);
  }

  static List<Integer> last(List<Integer> shape, int axes) {
    return shape.subList(shape.size() - axes, shape.size());
  }

  /** Returns the shape to which both stretch, if there is one. */
  static Optional<List<Integer>> broadcast(List<Integer> a, List<Integer> b) {
    if (a.size() < b.size()) {
      return broadcast(b, a);
    }
    List<Integer> both = new ArrayList<>(a);
    for (int axis = 0; axis < b.size(); axis++) {
      int at = a.size() - b.size() + axis;
      int length = b.get(axis);
      if (length != 1 && both.get(at) != 1 && both.get(at) != length) {
        return Optional.empty();
      }
      both.set(at, Math.max(length, both.get(at)));
    }
    return Optional.of(List.copyOf(both));
  }

  static boolean stretches(List<Integer> shape, List<Integer> target) {
    return broadcast(shape, target).filter(target::equals).isPresent();
  }

  /** Returns which element of a value stands at an element of the shape to which it stretches. */
  static int source(List<Integer> shape, List<Integer> target, int element) {
    int source = 0;
    int stride = 1;
    int rest = element;
    for (int back = 1; back <= shape.size(); back++) {
      int length = shape.get(shape.size() - back);
      int stretched = target.get(target.size() - back);
      source += stride * (length == 1 ? 0 : rest % stretched);
      stride *= length;
      rest /= stretched;
    }
    return source;
  }

  /** Returns an element's index on each axis. */
  public static List<String> indices(List<Integer> shape, int element) {
    List<String> indices = new ArrayList<>();
    int rest = element;
    for (int axis = shape.size() - 1; axis >= 0; axis--) {
      indices.add(0, Integer.toString(rest % shape.get(axis)));
      rest /= shape.get(axis);
    }
    return indices;
  }

  static String describe(List<Integer> shape) {
    return switch (shape.size()) {
      case 0 -> "one number";
      case 1 -> "a vector of " + shape.get(0);
      case 2 -> "a matrix of " + shape.get(0) + " by " + shape.get(1);
      default -> "an array of the shape " + shape;
    };
  }
}
