package sparksvi.internal.language;

import java.util.Collections;
import java.util.Set;
import java.util.TreeSet;

/**
 * What a step's value depends on.
 *
 * @param groupings the fields by whose groups it has variables
 * @param variables by name, without those on which only their priors depend
 */
public record Scope(
    Set<String> fields, Set<String> groupings, Set<String> variables, boolean hasRowLatents) {
  static final Scope NONE = new Scope(Set.of(), Set.of(), Set.of(), false);

  Scope with(Scope other) {
    return new Scope(
        union(fields, other.fields),
        union(groupings, other.groupings),
        union(variables, other.variables),
        hasRowLatents || other.hasRowLatents);
  }

  /** Whether it has one value for the whole data. */
  public boolean isGlobal() {
    return !isOfRows() && groupings.isEmpty();
  }

  /** Whether it has a value for each row. If it is neither, it has one for each group. */
  public boolean isOfRows() {
    return hasRowLatents || !fields.isEmpty() || groupings.size() > 1;
  }

  private static Set<String> union(Set<String> a, Set<String> b) {
    Set<String> both = new TreeSet<>(a);
    both.addAll(b);
    return Collections.unmodifiableSet(both);
  }
}
