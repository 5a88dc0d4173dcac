package sparksvi.internal.fields;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.bayes.BayesPlan;
import sparksvi.internal.bayes.GroupTable;
import sparksvi.internal.data.FieldBlock.Fields;

/** The groups that a frame has, with the fields that their priors use. */
final class FrameGroups {
  private final BayesPlan plan;

  /** For each grouping: its own field and then the others, and those fields of each group. */
  private final List<List<String>> fields = new ArrayList<>();

  private final List<Map<String, Row>> rows = new ArrayList<>();
  private final List<List<String>> labels = new ArrayList<>();

  /** A null is passed over here, so that the reading of the rows can say where it is. */
  FrameGroups(BayesPlan plan, Dataset<?> data) {
    this.plan = plan;
    for (String by : plan.slots().groupings()) {
      int grouping = fields.size();
      List<String> names =
          Stream.concat(Stream.of(by), plan.fieldsOfGroup(grouping).stream()).toList();
      int most = plan.mostGroups(grouping);
      List<Row> distinct =
          data.select(FrameSlots.columns(names)).na().drop().distinct().takeAsList(most + 1);
      Map<String, Row> byLabel = new HashMap<>();
      for (Row row : distinct) {
        Row earlier = byLabel.put(String.valueOf(FieldReader.labelOf(row.get(0))), row);
        if (earlier != null) {
          throw disagreement(names, earlier, row);
        }
      }
      if (distinct.size() > most) {
        throw new BadInputException(
            String.format(
                Locale.ROOT,
                "The field %s has over %,d groups, which is all that the driver has room for. Raise"
                    + " --driver-memory or, if each row is a group, declare the variable for each row.",
                Messages.quote(by),
                most));
      }
      fields.add(names);
      rows.add(byLabel);
      boolean isNumeric = !distinct.isEmpty() && distinct.get(0).get(0) instanceof Number;
      Comparator<String> byValue =
          Comparator.comparingDouble(label -> isNumeric ? Double.parseDouble(label) : 0);
      labels.add(
          byLabel.keySet().stream()
              .sorted(byValue.thenComparing(Comparator.naturalOrder()))
              .toList());
    }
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
