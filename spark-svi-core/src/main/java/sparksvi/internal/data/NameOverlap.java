package sparksvi.internal.data;

import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;

/**
 * How the names of new data's columns compare with a model's, and whether that is enough to go on.
 *
 * @param extra how many the data has and the model lacks, of which {@code extraName} is one
 * @param absent how many the model has and the data lacks, of which {@code absentName} is one
 */
public record NameOverlap(
    long shared, long extra, String extraName, long absent, String absentName) {
  // Data hardly matches if it falls short of both. Either alone can be innocent: a log has a long
  // tail of new items, and one extra column of timestamps outweighs all the counts.
  private static final double FEWEST_NAMES = 0.2;
  private static final double LEAST_TOTAL = 0.5;

  /**
   * What dropping the extra columns costs.
   *
   * @param kept the sum of the values' sizes in the shared columns, as {@code dropped} in the extra
   * @param unknownRows the rows that have values in the extra columns alone
   * @param scope the rows that were measured, such as "the data"
   */
  public record Loss(double kept, double dropped, long unknownRows, String scope) {
    public static final Loss UNMEASURED = new Loss(0, 0, 0, "");

    /** Adds up each row's {@link RowCheck#keptAndDropped}. */
    public static Loss of(List<double[]> rows, String scope) {
      return new Loss(
          rows.stream().mapToDouble(row -> row[0]).sum(),
          rows.stream().mapToDouble(row -> row[1]).sum(),
          rows.stream().filter(row -> isUnknown(row[0], row[1])).count(),
          scope);
    }

    /** Whether the model knows nothing of a row with these sums, though the row is not empty. */
    public static boolean isUnknown(double kept, double dropped) {
      return kept == 0 && dropped > 0;
    }
  }

  /** Counts the overlap, given which of the model's columns the data has. */
  public static NameOverlap of(
      List<String> modelNames, BitSet present, long extra, String extraName) {
    int shared = present.cardinality();
    int absent = modelNames.size() - shared;
    return new NameOverlap(
        shared,
        extra,
        extraName,
        absent,
        absent == 0 ? "" : modelNames.get(present.nextClearBit(0)));
  }

  /**
   * Returns a note of what is dropped and what is taken as zeros, if anything is.
   *
   * @throws BadInputException if the data hardly matches the model
   */
  public Optional<String> review(Loss loss, String place) {
    double total = loss.kept + loss.dropped;
    if (shared < FEWEST_NAMES * (shared + Math.min(extra, absent))
        && loss.kept <= LEAST_TOTAL * total) {
      throw new BadInputException(
          ("%s: it hardly matches the model, which knows %s of its %s%s. It has names such as %s, and the model such as %s."
                  + " Check that it is the right data, and prepare it as for the fit. If only the names have changed, rename them, as --vocabulary and withVocabulary do.")
              .formatted(
                  place,
                  shared == 0 ? "none" : shared,
                  Messages.count(shared + extra, "column"),
                  shared == 0 || total == 0 ? "" : share(loss.kept, loss),
                  Messages.quote(extraName),
                  Messages.quote(absentName)));
    }
    if (extra == 0 && absent == 0) {
      return Optional.empty();
    }
    StringBuilder note =
        new StringBuilder(
            "Matched " + Messages.count(shared, "column") + " to the model's by name.");
    if (extra > 0) {
      note.append(
          " Dropped, as the model lacks them: %d, such as %s%s."
              .formatted(
                  extra, Messages.quote(extraName), total == 0 ? "" : share(loss.dropped, loss)));
    }
    if (absent > 0) {
      note.append(
          " Absent, and taken as zeros: %d, such as %s."
              .formatted(absent, Messages.quote(absentName)));
    }
    if (loss.unknownRows > 0) {
      note.append(
          " Rows with nothing that the model knows, whose outputs are NaN: "
              + loss.unknownRows
              + ".");
    }
    return Optional.of(note.toString());
  }

  private static String share(double part, Loss loss) {
    return String.format(
        Locale.ROOT,
        ", with %.1f%% of the total of %s",
        100 * part / (loss.kept + loss.dropped),
        loss.scope);
  }
}
