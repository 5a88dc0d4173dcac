package sparksvi.internal.fields;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.bayes.BayesPlan;
import sparksvi.internal.bayes.GroupTable;
import sparksvi.internal.data.FieldBlock.Fields;
import sparksvi.internal.spark.Reports;

/** The groups that a frame has, with the fields that their priors use. */
final class FrameGroups {
  private final BayesPlan plan;

  /** For each grouping: its own field and then the others, and those fields of each group. */
  private final List<List<String>> fields = new ArrayList<>();

  private final List<Map<String, Row>> rows = new ArrayList<>();
  private final List<List<String>> labels = new ArrayList<>();

  /** Reads the rows once. */
  FrameGroups(BayesPlan plan, FieldSource source) {
    this.plan = plan;
    for (String by : plan.slots().groupings()) {
      fields.add(Stream.concat(Stream.of(by), plan.fieldsOfGroup(fields.size()).stream()).toList());
    }
    if (fields.isEmpty()) {
      return;
    }
    List<String> names = fields.stream().flatMap(List::stream).distinct().toList();
    int[][] places =
        fields.stream()
            .map(own -> own.stream().mapToInt(names::indexOf).toArray())
            .toArray(int[][]::new);
    int[] most = IntStream.range(0, fields.size()).map(plan::mostGroups).toArray();
    DistinctRows distinct =
        Reports.of(
            source.select(names).rdd(),
            partition -> new DistinctRows(places, most).addAll(partition),
            DistinctRows::merge,
            new DistinctRows(places, most),
            0,
            "finding the groups");
    for (int grouping = 0; grouping < most.length; grouping++) {
      add(fields.get(grouping), distinct.of(grouping), most[grouping]);
    }
  }

  private void add(List<String> names, List<Row> distinct, int most) {
    Map<String, Row> byLabel = new HashMap<>();
    for (Row row : distinct) {
      Row earlier = byLabel.put(String.valueOf(FieldReader.labelOf(row.get(0))), row);
      // Two numbers, such as 0.0 and -0.0, may have one label.
      if (earlier != null && names.size() > 1) {
        throw disagreement(names, earlier, row);
      }
    }
    if (distinct.size() > most) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "The field %s has over %,d groups, which is all that the driver has room for. Raise"
                  + " --driver-memory or, if each row is a group, declare the variable for each row.",
              Messages.quote(names.get(0)),
              most));
    }
    rows.add(byLabel);
    Comparator<Map.Entry<String, Row>> byValue =
        Comparator.comparingDouble(
            group -> group.getValue().get(0) instanceof Number number ? number.doubleValue() : 0);
    labels.add(
        byLabel.entrySet().stream()
            .sorted(byValue.thenComparing(Map.Entry::getKey))
            .map(Map.Entry::getKey)
            .toList());
  }

  List<List<String>> labels() {
    return labels;
  }

  /** Call it once the rows are known to be sound. */
  List<GroupTable> tables() {
    List<GroupTable> tables = new ArrayList<>();
    for (int grouping = 0; grouping < labels.size(); grouping++) {
      FieldReader reader = new FieldReader(plan.slots(), fields.get(grouping), labels);
      List<Fields> read =
          labels.get(grouping).stream().map(rows.get(grouping)::get).map(reader::read).toList();
      tables.add(new GroupTable(labels.get(grouping), read));
    }
    return tables;
  }

  private static BadInputException disagreement(List<String> names, Row first, Row second) {
    int place =
        IntStream.range(1, names.size())
            .filter(k -> !first.get(k).equals(second.get(k)))
            .findFirst()
            .orElse(0);
    return new BadInputException(
        ("A prior of the groups of %s uses the field %s, but the group %s has both %s and %s for it."
                + " Give each group one value, or move that field from the prior to the likelihood.")
            .formatted(
                Stream.of(
                        names.get(0),
                        names.get(place),
                        first.get(0),
                        first.get(place),
                        second.get(place))
                    .map(value -> Messages.quote(value.toString()))
                    .toArray()));
  }
}
