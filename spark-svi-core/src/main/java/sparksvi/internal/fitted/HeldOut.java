package sparksvi.internal.fitted;

import java.util.Arrays;
import sparksvi.internal.data.Domain;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.data.SparseRowBuilder;
import sparksvi.math.RandomStream;

/** How a part of a row is hidden while the row is inferred, and is then scored. */
enum HeldOut {
  /** A row is a bag of tokens, and each hidden token is scored by the normalized rates. */
  TOKENS {
    @Override
    HeldOutSplit split(SparseRow row, int columns, double fraction, RandomStream random) {
      SparseRowBuilder seen = new SparseRowBuilder();
      SparseRowBuilder hidden = new SparseRowBuilder();
      for (int i = 0; i < row.columns.length; i++) {
        float count = row.values[i];
        float part = Float.isNaN(count) ? count : binomial(count, fraction, random);
        seen.addUnlessZero(row.columns[i], count - part);
        hidden.addUnlessZero(row.columns[i], part);
      }
      return new HeldOutSplit(seen.toRow(), hidden.toRow());
    }

    @Override
    SparseRow hiddenPart(SparseRow seen, SparseRow heldOut, int columns) {
      return heldOut;
    }

    /** The rates are normalized over the columns in which the hidden part could have tokens. */
    @Override
    double[] score(double[] predicted, SparseRow hidden) {
      double total = Arrays.stream(predicted).sum();
      for (int i = 0; i < hidden.columns.length; i++) {
        total -= Float.isNaN(hidden.values[i]) ? predicted[hidden.columns[i]] : 0;
      }
      double logProbability = 0;
      double tokens = 0;
      for (int i = 0; i < hidden.columns.length; i++) {
        if (!Float.isNaN(hidden.values[i])) {
          logProbability += hidden.values[i] * Math.log(predicted[hidden.columns[i]] / total);
          tokens += hidden.values[i];
        }
      }
      return new double[] {logProbability, tokens};
    }
  },

  /** Hidden entries of binary data are missing at first, and are then predicted. */
  ENTRIES {
    @Override
    HeldOutSplit split(SparseRow row, int columns, double fraction, RandomStream random) {
      double[] values = row.toDense(columns);
      SparseRowBuilder seen = new SparseRowBuilder();
      SparseRowBuilder hidden = new SparseRowBuilder();
      for (int column = 0; column < columns; column++) {
        boolean hides = random.nextDouble() < fraction && !Double.isNaN(values[column]);
        seen.addUnlessZero(column, hides ? Float.NaN : (float) values[column]);
        if (hides) {
          hidden.add(column, (float) values[column]);
        }
      }
      return new HeldOutSplit(seen.toRow(), hidden.toRow());
    }

    /** The entries to score are those that the first row lacks and the second has. */
    @Override
    SparseRow hiddenPart(SparseRow seen, SparseRow heldOut, int columns) {
      double[] values = heldOut.toDense(columns);
      SparseRowBuilder hidden = new SparseRowBuilder();
      for (int i = 0; i < seen.columns.length; i++) {
        if (Float.isNaN(seen.values[i]) && !Double.isNaN(values[seen.columns[i]])) {
          hidden.add(seen.columns[i], (float) values[seen.columns[i]]);
        }
      }
      return hidden.toRow();
    }

    @Override
    double[] score(double[] predicted, SparseRow hidden) {
      double logProbability = 0;
      for (int i = 0; i < hidden.columns.length; i++) {
        double one = predicted[hidden.columns[i]];
        logProbability += hidden.values[i] == 1 ? Math.log(one) : Math.log1p(-one);
      }
      return new double[] {logProbability, hidden.columns.length};
    }
  };

  /** Beyond this count, a normal draw stands in for a binomial one. */
  private static final double LARGE = 1e4;

  /**
   * A row in two parts.
   *
   * @param hidden the entries to score, which may be zeros
   */
  record HeldOutSplit(SparseRow seen, SparseRow hidden) {}

  static HeldOut of(Domain domain) {
    return domain == Domain.BINARY ? ENTRIES : TOKENS;
  }

  /** Hides a random part of a row. */
  abstract HeldOutSplit split(SparseRow row, int columns, double fraction, RandomStream random);

  /** Takes the hidden part from a second row, which the user set aside. */
  abstract SparseRow hiddenPart(SparseRow seen, SparseRow heldOut, int columns);

  /** Returns an {@link Output#HELD_OUT}. */
  abstract double[] score(double[] predicted, SparseRow hidden);

  private static float binomial(float count, double fraction, RandomStream random) {
    if (count > LARGE) {
      double draw =
          count * fraction + Math.sqrt(count * fraction * (1 - fraction)) * random.nextGaussian();
      return (float) Math.max(0, Math.min(count, Math.rint(draw)));
    }
    int successes = 0;
    for (int token = 0; token < count; token++) {
      successes += random.nextDouble() < fraction ? 1 : 0;
    }
    return successes;
  }
}
