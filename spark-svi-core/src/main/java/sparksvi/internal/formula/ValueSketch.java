package sparksvi.internal.formula;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The distribution of some numbers, in bounded room. Its moments and ends are exact. Its points are
 * the numbers themselves up to 131,072 of them. Past that, a full tier is sorted and every second
 * number moves up to a tier of twice the weight, so a quantile is off by about 1e-5 in rank.
 */
final class ValueSketch implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int TIER_SIZE = 1 << 17;

  private final boolean keepsPoints;
  private final List<SketchTier> tiers = new ArrayList<>();
  private long count;
  private double mean;
  private double squares;
  private double least = Double.POSITIVE_INFINITY;
  private double most = Double.NEGATIVE_INFINITY;

  private static final class SketchTier implements Serializable {
    private static final long serialVersionUID = 1L;

    double[] values = new double[16];
    int size;

    /** Alternates, so that the ranks drift neither way. */
    int firstKept;
  }

  /** Takes a number with how many it stands for. */
  interface WeightedVisitor {
    void accept(double value, double weight);
  }

  ValueSketch(boolean keepsPoints) {
    this.keepsPoints = keepsPoints;
  }

  void add(double value) {
    count++;
    double move = value - mean;
    mean += move / count;
    squares += move * (value - mean);
    least = Math.min(least, value);
    most = Math.max(most, value);
    if (keepsPoints) {
      keep(0, value);
    }
  }

  void merge(ValueSketch other) {
    if (other.count == 0) {
      return;
    }
    double share = (double) other.count / (count + other.count);
    double move = other.mean - mean;
    squares += other.squares + move * move * count * share;
    mean += move * share;
    count += other.count;
    least = Math.min(least, other.least);
    most = Math.max(most, other.most);
    for (int height = 0; height < other.tiers.size(); height++) {
      SketchTier tier = other.tiers.get(height);
      for (int k = 0; k < tier.size; k++) {
        keep(height, tier.values[k]);
      }
    }
  }

  long count() {
    return count;
  }

  double mean() {
    return mean;
  }

  /** The root mean square about a centre, with one degree of freedom taken. */
  double spreadAbout(double centre) {
    return Math.sqrt((squares + count * (mean - centre) * (mean - centre)) / (count - 1));
  }

  double least() {
    return least;
  }

  double most() {
    return most;
  }

  void forEachPoint(WeightedVisitor visitor) {
    for (int height = 0; height < tiers.size(); height++) {
      SketchTier tier = tiers.get(height);
      for (int k = 0; k < tier.size; k++) {
        visitor.accept(tier.values[k], Math.scalb(1.0, height));
      }
    }
  }

  /** R's usual quantiles, which interpolate between ranks, of the numbers between two ends. */
  double[] quantiles(double[] shares, double from, double to) {
    double[][] sorted =
        tiers.stream()
            .map(
                tier ->
                    Arrays.stream(tier.values, 0, tier.size)
                        .filter(value -> value >= from && value <= to)
                        .sorted()
                        .toArray())
            .toArray(double[][]::new);
    long total = 0;
    for (int height = 0; height < sorted.length; height++) {
      total += (long) sorted[height].length << height;
    }
    double[] quantiles = new double[shares.length];
    for (int k = 0; k < shares.length; k++) {
      double rank = shares[k] * (total - 1);
      double below = atRank(sorted, (long) rank);
      quantiles[k] = below + rank % 1 * (atRank(sorted, (long) Math.ceil(rank)) - below);
    }
    return quantiles;
  }

  private static double atRank(double[][] sorted, long rank) {
    int[] next = new int[sorted.length];
    double value = Double.NaN;
    for (long passed = 0; passed <= rank; ) {
      int lowest = -1;
      for (int height = 0; height < sorted.length; height++) {
        if (next[height] < sorted[height].length
            && (lowest < 0 || sorted[height][next[height]] < sorted[lowest][next[lowest]])) {
          lowest = height;
        }
      }
      if (lowest < 0) {
        break;
      }
      value = sorted[lowest][next[lowest]++];
      passed += 1L << lowest;
    }
    return value;
  }

  private void keep(int height, double value) {
    while (tiers.size() <= height) {
      tiers.add(new SketchTier());
    }
    SketchTier tier = tiers.get(height);
    if (tier.size == TIER_SIZE) {
      Arrays.sort(tier.values);
      for (int k = tier.firstKept; k < TIER_SIZE; k += 2) {
        keep(height + 1, tier.values[k]);
      }
      tier.firstKept ^= 1;
      tier.size = 0;
    } else if (tier.size == tier.values.length) {
      tier.values = Arrays.copyOf(tier.values, 2 * tier.size);
    }
    tier.values[tier.size++] = value;
  }
}
