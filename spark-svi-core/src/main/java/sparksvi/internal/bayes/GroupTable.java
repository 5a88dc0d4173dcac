package sparksvi.internal.bayes;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import sparksvi.internal.data.FieldBlock.Fields;

/**
 * The groups of one field.
 *
 * @param rows for each group, the fields and the other groups that its priors use
 */
public record GroupTable(List<String> labels, List<Fields> rows) implements Serializable {
  /** Returns the place of each of some labels. */
  public static Map<String, Integer> index(List<String> labels) {
    Map<String, Integer> levels = new HashMap<>();
    labels.forEach(label -> levels.put(label, levels.size()));
    return levels;
  }
}
