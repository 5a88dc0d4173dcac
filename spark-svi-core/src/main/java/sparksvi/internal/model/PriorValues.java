package sparksvi.internal.model;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.io.Serializable;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/**
 * The numbers of a model's priors, under the names of their Params. Each name has a list for every
 * layer that it applies to, from the data up, which holds one value or one for each unit.
 */
public record PriorValues(@JsonValue Map<String, List<List<Double>>> byName)
    implements Serializable {
  public static final PriorValues NONE = new PriorValues(Map.of());

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public PriorValues {
    byName = Collections.unmodifiableMap(new TreeMap<>(byName));
  }

  public boolean isEmpty() {
    return byName.isEmpty();
  }

  public List<Double> units(String name, int layer) {
    return Objects.requireNonNull(byName.get(name), name).get(layer);
  }

  /** Returns these values, with the other's in place of those that have one of the names. */
  public PriorValues with(PriorValues other, Set<String> names) {
    Map<String, List<List<Double>>> merged = new TreeMap<>(other.byName);
    merged.keySet().retainAll(names);
    byName.forEach(merged::putIfAbsent);
    return new PriorValues(merged);
  }
}
