package sparksvi.internal.bayes;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.data.FieldBlock.Fields;

/**
 * A row to predict, with the label of each of its groups. A new group has the level -1.
 *
 * @param key which chooses the row's own noise
 */
public record LabelledRow(Fields fields, List<String> labels, long key) {
  boolean hasNewGroup() {
    return Arrays.stream(fields.levels()).anyMatch(level -> level < 0);
  }
}
