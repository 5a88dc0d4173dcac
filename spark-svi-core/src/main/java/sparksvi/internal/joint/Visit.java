package sparksvi.internal.joint;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import sparksvi.internal.data.FieldBlock;

/** What one pass asks of a table. It changes nothing, so a task that is lost can just run again. */
public record Visit(Layout layout, List<JointTerm> terms, List<Spot> spots, Detail detail)
    implements Serializable {
  /** Returns the totals of some blocks, for each spot. */
  public List<Totals> over(Iterator<FieldBlock> blocks) {
    List<Totals> totals = new ArrayList<>();
    spots.forEach(spot -> totals.add(new Totals(layout, detail)));
    List<JointTerm.Summer> summers = List.of();
    while (blocks.hasNext()) {
      FieldBlock block = blocks.next();
      if (summers.isEmpty()) {
        summers = terms.stream().map(term -> term.summer(layout, block.size())).toList();
      }
      summers.forEach(summer -> summer.add(block, spots, detail, totals));
    }
    return totals;
  }

  /** Adds the second list's totals to the first's, which it returns. */
  public static List<Totals> add(List<Totals> sums, List<Totals> others) {
    for (int spot = 0; spot < sums.size(); spot++) {
      sums.get(spot).add(1, others.get(spot));
    }
    return sums;
  }
}
