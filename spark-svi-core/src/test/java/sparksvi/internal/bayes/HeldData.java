package sparksvi.internal.bayes;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.data.FieldBlock.Fields;
import sparksvi.internal.data.VectorColumn.Entries;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.Nesting;
import sparksvi.internal.joint.RowTable;
import sparksvi.internal.language.FieldSlots;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.posterior.RowSampler;
import sparksvi.internal.settings.Settings;
import sparksvi.model.ModelRow;
import sparksvi.model.ModelSpec;

/** Rows of numbers, fitted without Spark. Groups are numbered from 0. */
record HeldData(List<String> names, List<double[]> rows) {
  static HeldData of(String names, int size, IntFunction<double[]> row) {
    return new HeldData(List.of(names.split(" ")), IntStream.range(0, size).mapToObj(row).toList());
  }

  static DrawStatistics only(BayesFit fit, String name) {
    return summary(fit, name).get(0);
  }

  static List<DrawStatistics> summary(BayesFit fit, String name) {
    return new SharedQuantities(fit).summary(name, (element, statistics) -> statistics);
  }

  double[] column(String name) {
    return rows.stream().mapToDouble(row -> row[names.indexOf(name)]).toArray();
  }

  BayesFit fit(Consumer<ModelRow> model) {
    return fit(model, BayesSettings.TABLE);
  }

  BayesFit fit(Consumer<ModelRow> model, Settings settings) {
    ModelGraph graph = ModelGraph.fromJson(ModelSpec.of(model).toJson());
    FieldSlots slots = new FieldSlots(graph.fields(), List.of(), List.of(), graph.groupings());
    BayesPlan plan = new BayesPlan(graph, slots);
    List<GroupTable> groups = slots.groupings().stream().map(by -> groups(by, slots)).toList();
    if (settings.get(BayesSettings.PRIOR_ONLY)) {
      return plan.prior(groups, 0);
    }
    FieldBlock all = FieldBlock.of(rows.stream().map(row -> fields(slots, row)).toList());
    List<Integer> levels = groups.stream().map(table -> table.labels().size()).toList();
    Layout layout = plan.layout(new Nesting(levels, List.of(all).iterator()), all.size());
    RowSampler sampler = RowSampler.of(layout, all.size(), 0);
    FieldBlock sample = FieldBlock.of(sampler.select(List.of(all).iterator(), 0));
    return plan.fit(
        groups,
        plan.density(layout, groups, new RowTable.HeldRows(all)),
        sample,
        settings,
        (passes, elbo) -> {},
        null);
  }

  /** A group below 0 is a new one. */
  LabelledRow row(BayesFit fit, double... values) {
    Fields fields = fields(fit.slots(), values);
    return new LabelledRow(
        fields, Arrays.stream(fields.levels()).mapToObj(Integer::toString).toList(), 0);
  }

  private GroupTable groups(String by, FieldSlots slots) {
    int place = names.indexOf(by);
    Fields[] each = new Fields[1 + (int) Arrays.stream(column(by)).max().orElseThrow()];
    rows.forEach(row -> each[(int) row[place]] = fields(slots, row));
    return new GroupTable(
        IntStream.range(0, each.length).mapToObj(Integer::toString).toList(), List.of(each));
  }

  private Fields fields(FieldSlots slots, double[] row) {
    return new Fields(
        slots.numbers().stream().mapToDouble(name -> row[names.indexOf(name)]).toArray(),
        new Entries[0],
        slots.groupings().stream().mapToInt(name -> (int) row[names.indexOf(name)]).toArray());
  }
}
