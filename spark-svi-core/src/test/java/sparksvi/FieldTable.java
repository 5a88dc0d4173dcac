package sparksvi;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.data.VectorColumn.Entries;
import sparksvi.internal.joint.FormulaTerm;
import sparksvi.internal.joint.Joint;
import sparksvi.internal.joint.JointDensity;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.RowTable;
import sparksvi.internal.language.Analysis;
import sparksvi.internal.language.FieldSlots;
import sparksvi.internal.language.Lowering;
import sparksvi.internal.language.ModelGraph;
import sparksvi.model.ModelRow;
import sparksvi.model.ModelSpec;

/** Rows whose fields are functions of the row's index, and models of the language on them. */
public final class FieldTable {
  private final int size;
  private final Map<String, IntToDoubleFunction> numbers = new LinkedHashMap<>();
  private final Map<String, IntFunction<double[]>> vectors = new LinkedHashMap<>();
  private final Map<String, IntUnaryOperator> groupings = new LinkedHashMap<>();

  public FieldTable(int size) {
    this.size = size;
  }

  public FieldTable number(String name, IntToDoubleFunction values) {
    numbers.put(name, values);
    return this;
  }

  public FieldTable vector(String name, IntFunction<double[]> values) {
    vectors.put(name, values);
    return this;
  }

  /** The levels count from 0, with none left out. */
  public FieldTable grouping(String name, IntUnaryOperator levels) {
    groupings.put(name, levels);
    return this;
  }

  public static ModelGraph graph(Consumer<ModelRow> model) {
    return ModelGraph.fromJson(ModelSpec.of(model).toJson());
  }

  public FieldSlots slots() {
    return new FieldSlots(
        List.copyOf(numbers.keySet()),
        List.copyOf(vectors.keySet()),
        vectors.values().stream().map(values -> values.apply(0).length).toList(),
        List.copyOf(groupings.keySet()));
  }

  public FieldBlock block() {
    return block(0, size);
  }

  public FieldBlock block(int from, int to) {
    return FieldBlock.of(IntStream.range(from, to).mapToObj(this::row).toList());
  }

  public Lowering lower(Consumer<ModelRow> model, Lowering.Drawn... drawn) {
    return new Lowering(new Analysis(graph(model), slots()), Set.of(drawn));
  }

  public JointDensity density(Consumer<ModelRow> model) {
    List<FieldBlock> groups = new ArrayList<>();
    for (IntUnaryOperator levels : groupings.values()) {
      Map<Integer, FieldBlock.Fields> firsts = new TreeMap<>();
      IntStream.range(0, size).forEach(row -> firsts.putIfAbsent(levels.applyAsInt(row), row(row)));
      groups.add(FieldBlock.of(List.copyOf(firsts.values())));
    }
    Joint joint = lower(model).joint();
    Layout layout = Layout.of(joint, groups.stream().map(FieldBlock::size).toList());
    return new JointDensity(
        layout, FormulaTerm.compile(joint, layout, false), groups, new RowTable.HeldRows(block()));
  }

  private FieldBlock.Fields row(int row) {
    return new FieldBlock.Fields(
        numbers.values().stream().mapToDouble(values -> values.applyAsDouble(row)).toArray(),
        vectors.values().stream()
            .map(each -> Entries.dense(each.apply(row)))
            .toArray(Entries[]::new),
        groupings.values().stream().mapToInt(levels -> levels.applyAsInt(row)).toArray());
  }
}
