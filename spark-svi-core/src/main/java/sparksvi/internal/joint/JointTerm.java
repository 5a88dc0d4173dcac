package sparksvi.internal.joint;

import java.io.Serializable;
import java.util.List;
import java.util.Set;
import sparksvi.internal.data.FieldBlock;

/** A part of a log joint, which is summed over the rows of one table. It is sent to every task. */
public interface JointTerm extends Serializable {
  /** What it is to the user. */
  String label();

  /** A grouping, {@link Joint#ROWS} or {@link Joint#ONCE}. */
  int table();

  /** Roughly, the operations for one row's gradient. */
  double cost();

  /** The outer positions that set the inner coordinates' spread, such as a prior's scale. */
  Set<Integer> scales();

  /** Makes what one thread needs, for blocks of about so many rows. */
  Summer summer(Layout layout, int rows);

  /** Adds a block's rows at each spot to that spot's totals. */
  interface Summer {
    void add(FieldBlock block, List<Spot> spots, Detail detail, List<Totals> totals);
  }
}
