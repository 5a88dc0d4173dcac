package sparksvi.internal.models.custom;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksvi.model.custom.RowModel;
import sparksvi.model.custom.Sample;

/**
 * The numbers that one row's log joint depends on: the dense globals, one element of each grouped
 * vector, and the row's own latents.
 *
 * @param variables the globals, and then the locals
 * @param globals how many of them are globals
 * @param grouped in the order of their groupings
 */
record RowInputs(
    RowModel model, int columns, List<Unbounded> variables, int globals, List<Grouped> grouped)
    implements Serializable {
  /** One number of a variable. */
  record Element(int variable, int index) implements Serializable {}

  /**
   * A global vector u of which each row uses one element. Vectors whose rows use the same element
   * share a grouping.
   *
   * <p>If rows see u and a scale's coordinate x only as v = u exp(power x), the fit works with v,
   * and x moves to v's prior. Rows are then nearly quadratic, and can be expanded as such.
   */
  record Grouped(int variable, int grouping, @Nullable Element scale, double power)
      implements Serializable {}

  /** The arguments of the log joint, for one thread. They start at the origin. */
  final class Arguments {
    private final List<Sample> all =
        variables.stream()
            .map(each -> IntStream.range(0, each.size()).mapToDouble(k -> each.value(0)))
            .map(values -> Sample.of(values.toArray()))
            .toList();
    private final List<Sample> shared = List.copyOf(all.subList(0, globals));
    private final List<Sample> own = List.copyOf(all.subList(globals, all.size()));
    private final double[] copy = new double[columns];

    Sample of(int variable) {
      return all.get(variable);
    }

    /** The model gets a copy of the row, which it may write over. */
    double logJoint(double[] row) {
      System.arraycopy(row, 0, copy, 0, columns);
      return model.logJoint(copy, own, shared);
    }
  }

  static RowInputs ungrouped(RowModelAdapter adapter) {
    List<Unbounded> variables = new ArrayList<>();
    adapter.globals().forEach(latent -> variables.add(Unbounded.of(latent, false)));
    int globals = variables.size();
    adapter.locals().forEach(latent -> variables.add(Unbounded.of(latent, true)));
    return new RowInputs(adapter.model(), adapter.columns(), variables, globals, List.of());
  }

  RowInputs with(List<Grouped> vectors) {
    return new RowInputs(model, columns, variables, globals, List.copyOf(vectors));
  }

  Unbounded variable(Element element) {
    return variables.get(element.variable);
  }

  /** The globals that are in no group, each at its position in the layout. */
  List<Element> outer() {
    return elements(
        IntStream.range(0, globals)
            .filter(global -> grouped.stream().noneMatch(vector -> vector.variable == global)));
  }

  /** Those of them that rows still see. */
  List<Element> dense() {
    return outer().stream()
        .filter(element -> grouped.stream().noneMatch(vector -> element.equals(vector.scale)))
        .toList();
  }

  List<Element> locals() {
    return elements(IntStream.range(globals, variables.size()));
  }

  /** All the inputs. The index of a grouped one is up to the row. */
  List<Element> all() {
    List<Element> ofGroups = grouped.stream().map(each -> new Element(each.variable, 0)).toList();
    return Stream.of(dense(), ofGroups, locals()).flatMap(List::stream).toList();
  }

  /** Counts them without a list, which may be too long to make. */
  long count() {
    long count = variables.stream().mapToLong(Unbounded::size).sum();
    for (Grouped vector : grouped) {
      count -= variables.get(vector.variable).size() - (vector.scale == null ? 1 : 0);
    }
    return count;
  }

  int groupings() {
    return grouped.stream().mapToInt(vector -> vector.grouping + 1).max().orElse(0);
  }

  /** Returns which of its group's coordinates a vector is. */
  int placeInGroup(Grouped vector) {
    return grouped.stream()
        .filter(other -> other.grouping == vector.grouping)
        .toList()
        .indexOf(vector);
  }

  List<Element> elements(IntStream chosen) {
    return chosen
        .boxed()
        .flatMap(v -> IntStream.range(0, variables.get(v).size()).mapToObj(k -> new Element(v, k)))
        .toList();
  }
}
