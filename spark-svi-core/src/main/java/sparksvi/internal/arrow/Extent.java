package sparksvi.internal.arrow;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * Which entries an {@link Arrow} has, and where they are.
 *
 * <p>The first rows are the <i>head</i>, whose lower triangle is dense. Each later row belongs to a
 * block of a {@link Tier}. It has entries in its <i>path</i>: the head, the blocks within which its
 * own is nested, and its own block up to the diagonal. A row's path starts with that of every row
 * on it. So a column has the same <i>place</i> in all rows, and elimination fills nothing in.
 */
public final class Extent implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int head;
  private final Tier[] tiers;
  private final boolean isCrossed;

  /** For each tier, and then for the end: the first row, and the first entry. */
  private final int[] firstRows;

  private final long[] firstEntries;

  /** For each tier: the place of a block's first row, and its shaft. */
  private final int[] depths;

  private final int[] shafts;

  /**
   * The blocks of one grouping. A tier with no parent starts a <i>shaft</i>, and any other goes on
   * with its parent's.
   *
   * @param parent an earlier tier that no other has for its parent, or -1
   * @param parentLevels for each block, the parent's block that it is within
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Tier(int width, int levels, int parent, int[] parentLevels)
      implements Serializable {}

  /**
   * @param isCrossed whether the entries between shafts are left out, rather than zero
   */
  public Extent(int head, List<Tier> tiers, boolean isCrossed) {
    this.head = head;
    this.tiers = tiers.toArray(Tier[]::new);
    this.isCrossed = isCrossed;
    firstRows = new int[tiers.size() + 1];
    firstEntries = new long[firstRows.length];
    depths = new int[tiers.size()];
    shafts = new int[tiers.size()];
    firstRows[0] = head;
    firstEntries[0] = (long) head * (head + 1) / 2;
    for (int index = 0, roots = 0; index < depths.length; index++) {
      Tier tier = tiers.get(index);
      depths[index] = tier.parent < 0 ? head : length(tier.parent);
      shafts[index] = tier.parent < 0 ? roots++ : shafts[tier.parent];
      int rows = tier.width * tier.levels;
      firstRows[index + 1] = firstRows[index] + rows;
      firstEntries[index + 1] = firstEntries[index] + (long) rows * length(index);
    }
  }

  public int head() {
    return head;
  }

  public int size() {
    return firstRows[tiers.length];
  }

  public long entries() {
    return firstEntries[tiers.length];
  }

  public boolean isCrossed() {
    return isCrossed;
  }

  /** The most entries that a row has. */
  public int longestRow() {
    int longest = head;
    for (int tier = 0; tier < tiers.length; tier++) {
      longest = Math.max(longest, length(tier));
    }
    return longest;
  }

  /** Returns where a row's entries start. */
  public int start(int row) {
    if (row < head) {
      return row * (row + 1) / 2;
    }
    int tier = tierOf(row);
    return (int) firstEntries[tier] + (row - firstRows[tier]) * length(tier);
  }

  /** Of a row past the head, how far the next row's entries are from its own. */
  public int stride(int row) {
    return length(tierOf(row));
  }

  public int place(int column) {
    if (column < head) {
      return column;
    }
    int tier = tierOf(column);
    return depths[tier] + (column - firstRows[tier]) % tiers[tier].width;
  }

  /** One of the two must be on the other's path. */
  public int index(int i, int j) {
    return start(Math.max(i, j)) + place(Math.min(i, j));
  }

  /** Whether two rows are in different shafts, and so have no entry. */
  public boolean areApart(int i, int j) {
    return i >= head && j >= head && shafts[tierOf(i)] != shafts[tierOf(j)];
  }

  /** Returns the same entries, as those of a matrix that is zero between its shafts. */
  public Extent uncrossed() {
    return new Extent(head, List.of(tiers), false);
  }

  /** Drops so many rows and columns, which are in the head. */
  public Extent without(int first) {
    return new Extent(head - first, List.of(tiers), isCrossed);
  }

  public PathWalker walker() {
    return new PathWalker();
  }

  /** Returns how many sets of rows a factor keeps apart. */
  int parts() {
    return isCrossed ? 1 + Arrays.stream(shafts).max().orElse(0) : 1;
  }

  private int length(int tier) {
    return depths[tier] + tiers[tier].width;
  }

  private int tierOf(int row) {
    int tier = 0;
    while (row >= firstRows[tier + 1]) {
      tier++;
    }
    return tier;
  }

  /** Goes from row to row. It serves one thread. */
  public final class PathWalker {
    /** The column at each place, up to the row's own. */
    final int[] path = new int[longestRow()];

    int start;
    int place;

    /** Which of the {@link #parts} has the row. */
    int part;

    /** Of the tier that it is in, which is plain if a block is one row and has no parent. */
    private int tier;

    private int first;
    private int end;
    private int firstEntry;
    private int length;
    private boolean isPlain;

    private PathWalker() {
      Arrays.setAll(path, column -> column);
    }

    /** Returns the row's own place. */
    public int moveTo(int row) {
      if (row < head) {
        start = row * (row + 1) / 2;
        place = row;
        return place;
      }
      if (row < first || row >= end) {
        enter(tierOf(row));
      }
      start = firstEntry + (row - first) * length;
      if (isPlain) {
        place = head;
        path[head] = row;
        return head;
      }
      int level = (row - first) / tiers[tier].width;
      place = depths[tier] + (row - first) % tiers[tier].width;
      for (int index = tier; index >= 0; index = tiers[index].parent) {
        Tier each = tiers[index];
        for (int k = 0; k < each.width; k++) {
          path[depths[index] + k] = firstRows[index] + level * each.width + k;
        }
        level = each.parent < 0 ? 0 : each.parentLevels[level];
      }
      return place;
    }

    private void enter(int index) {
      tier = index;
      first = firstRows[index];
      end = firstRows[index + 1];
      firstEntry = (int) firstEntries[index];
      length = length(index);
      isPlain = length == head + 1;
      part = isCrossed ? shafts[index] : 0;
    }

    public int columnAt(int pathPlace) {
      return path[pathPlace];
    }
  }
}
