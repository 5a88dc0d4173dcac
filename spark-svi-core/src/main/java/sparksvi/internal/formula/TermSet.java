package sparksvi.internal.formula;

import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The terms of one design matrix, in R's order: by their number of variables, and then as written.
 *
 * @param variables in the order in which they first appear, with any that no term kept
 * @param terms for each, the places of the variables that it multiplies
 */
public record TermSet(boolean hasIntercept, List<Expression> variables, List<BitSet> terms) {
  /** The variables that some term has. */
  public List<Expression> used() {
    BitSet all = new BitSet();
    terms.forEach(all::or);
    return all.stream().mapToObj(variables::get).toList();
  }

  String label(BitSet term) {
    return term.stream()
        .mapToObj(variable -> variables.get(variable).toString())
        .collect(Collectors.joining(":"));
  }
}
