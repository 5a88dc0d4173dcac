package sparksvi.internal.mixed;

import java.io.Serializable;
import java.util.HashSet;
import java.util.Set;
import sparksvi.internal.formula.RowCells;
import sparksvi.math.RandomStream;

/**
 * Finds whether a grouping has two groups, and whether any group has two rows. It stops looking
 * once it knows both. Among very many labels it follows those with a rare hash, and so all the rows
 * of a fair share of the groups.
 */
final class GroupCheck implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int MOST_LABELS = 1 << 15;

  private final int[] columns;
  private final Set<String> labels = new HashSet<>();

  /** A label is followed if its hash ends in so many zeros. */
  private int rarity;

  private boolean hasRepeat;

  GroupCheck(int[] columns) {
    this.columns = columns;
  }

  void add(RowCells row) {
    if (!hasRepeat || !hasSeveral()) {
      StringBuilder label = new StringBuilder(row.text(columns[0]));
      for (int k = 1; k < columns.length; k++) {
        label.append(MixedFields.JOINER).append(row.text(columns[k]));
      }
      see(label.toString());
    }
  }

  void merge(GroupCheck other) {
    hasRepeat |= other.hasRepeat;
    rarity = Math.max(rarity, other.rarity);
    other.labels.forEach(this::see);
  }

  boolean hasSeveral() {
    return rarity > 0 || labels.size() > 1;
  }

  boolean hasRepeat() {
    return hasRepeat;
  }

  String anyLabel() {
    return MixedFields.shown(labels.iterator().next());
  }

  private void see(String label) {
    hasRepeat |= isFollowed(label) && !labels.add(label);
    if (labels.size() > MOST_LABELS) {
      rarity++;
      labels.removeIf(each -> !isFollowed(each));
    }
  }

  private boolean isFollowed(String label) {
    return rarity == 0
        || Long.numberOfTrailingZeros(RandomStream.key(0, label.hashCode())) >= rarity;
  }
}
