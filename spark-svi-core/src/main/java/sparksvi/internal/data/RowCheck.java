package sparksvi.internal.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Settings;

/**
 * Checks a user's rows against what a model can take, and converts them.
 *
 * @param skipsInvalid whether a row with a fault is dropped, rather than reported
 * @param maxValue the largest entry allowed, within the domain
 * @param isScaleGuessed whether the fit chose that limit, and not the user
 * @param targets as {@link ColumnMatch#targets}, if the rows' columns are matched by name
 */
public record RowCheck(
    Domain domain,
    boolean allowsMissing,
    boolean skipsInvalid,
    double maxValue,
    boolean isScaleGuessed,
    Audience audience,
    @Nullable Targets targets)
    implements Serializable {
  /** Whom the rows are for. */
  public enum Audience {
    /** They need only suit one another. */
    FIT,
    MODEL,
    /** A fitted model that takes one row at a time, and so has none to skip. */
    SERVICE
  }

  private static final String OR_SKIP = ", or set handleInvalid to 'skip' to drop such rows.";

  /** On a scale this wide, an image with nothing above 1 is all but blank. */
  private static final double MIN_WIDE_SCALE = 10;

  private static final double WHITE_BYTE = 255;

  /** Gives a task the targets, which may be too many to go with it. */
  public interface Targets extends Supplier<int[]>, Serializable {}

  /**
   * Returns the check that a model's settings ask for.
   *
   * @param fitted the training data, or null until it has been read
   */
  public static RowCheck of(Domain domain, Settings settings, @Nullable DataShape fitted) {
    return new RowCheck(
        domain,
        settings.get(FitSettings.ALLOW_MISSING),
        settings.get(FitSettings.HANDLE_INVALID).equals("skip"),
        domain == Domain.INTENSITIES ? white(settings, fitted) : Double.POSITIVE_INFINITY,
        domain == Domain.INTENSITIES && settings.get(FitSettings.MAX_VALUE) == 0,
        Audience.FIT,
        null);
  }

  /** Returns the value of a white pixel: as it was set, or else as the training data suggests. */
  public static double white(Settings settings, @Nullable DataShape fitted) {
    double chosen = settings.get(FitSettings.MAX_VALUE);
    if (chosen > 0) {
      return chosen;
    }
    return fitted == null || fitted.total() > fitted.entries() ? WHITE_BYTE : 1;
  }

  /**
   * Returns the check of rows that are new to a model, having held their columns against its own.
   *
   * @param place what to call the data in a message
   * @param share readies the targets for whoever will check the rows
   * @param measure sums what a check by name would drop, with {@link #keptAndDropped}
   * @throws BadInputException if the columns cannot be the model's
   */
  public RowCheck forModel(
      Schema data,
      Schema model,
      String place,
      Function<int[], Targets> share,
      Function<RowCheck, NameOverlap.Loss> measure) {
    Optional<ColumnMatch> match = ColumnMatch.of(data, model, place);
    Targets byName = match.map(ColumnMatch::targets).map(share).orElse(null);
    RowCheck check =
        new RowCheck(
            domain, allowsMissing, skipsInvalid, maxValue, isScaleGuessed, Audience.MODEL, byName);
    match
        .map(ColumnMatch::overlap)
        .flatMap(
            overlap ->
                overlap.review(
                    overlap.extra() == 0 ? NameOverlap.Loss.UNMEASURED : measure.apply(check),
                    place))
        .ifPresent(Notes::note);
    return check;
  }

  /** Returns the check of a single row for a fitted model. */
  public RowCheck alone() {
    return new RowCheck(
        domain, allowsMissing, false, maxValue, isScaleGuessed, Audience.SERVICE, null);
  }

  /**
   * Returns what is wrong with a row, worded to follow its place, or null if nothing is.
   *
   * @param columns the size that it must have once it is aligned, or -1 for any
   */
  public @Nullable String fault(@Nullable RawRow row, int columns) {
    if (row == null) {
      return "is null. Give it a vector" + OR_SKIP;
    }
    int size = targets == null ? columns : targets.get().length;
    if (size >= 0 && row.size() != size) {
      return audience != Audience.FIT && targets == null
          ? ColumnMatch.widthFault(row.size(), size)
          : sizeFault(row.size(), size);
    }
    String ending = audience == Audience.SERVICE ? "." : OR_SKIP;
    double[] values = row.values();
    for (int i = 0; i < values.length; i++) {
      double value = values[i];
      if (value != 0 && !domain.contains(value) && !(allowsMissing && Double.isNaN(value))) {
        return "has %s at column %d (from 0), where %s is needed. %s%s"
            .formatted(value, row.column(i), domain.allowed, domain.remedy(value), ending);
      }
      if ((float) value > (float) maxValue) {
        return "has %s at column %d (from 0), where values run from 0 to %s. Set maxValue%s"
            .formatted(value, row.column(i), maxValue, ending);
      }
    }
    return null;
  }

  /** Objects if valid rows seem to be on a smaller scale than the model's. */
  public void checkScale(List<SparseRow> rows) {
    float largest = 0;
    for (SparseRow row : rows) {
      for (float value : row.values) {
        largest = value > largest ? value : largest;
      }
    }
    if (largest == 0 || largest > 1 || maxValue < MIN_WIDE_SCALE || Double.isInfinite(maxValue)) {
      return;
    }
    String doubt =
        ("No entry of the first %d rows exceeds %s, but the model's values run from 0 to %s, so"
                + " they are read as nearly black. If they run from 0 to 1, set maxValue to 1.")
            .formatted(rows.size(), largest, maxValue);
    if (isScaleGuessed) {
      throw new BadInputException(doubt + " If they are that dark, set it to " + maxValue + ".");
    }
    Notes.warn(doubt);
  }

  public static String sizeFault(int size, int columns) {
    return "has %d columns, where %d are needed. Give every row the same columns%s"
        .formatted(size, columns, OR_SKIP);
  }

  /**
   * Converts a row that has no fault, and gives it the model's columns. Dense and sparse forms of a
   * row give the same result.
   */
  public SparseRow convert(RawRow row) {
    if (targets != null) {
      double[] sums = keptAndDropped(row);
      return NameOverlap.Loss.isUnknown(sums[0], sums[1])
          ? SparseRow.UNKNOWN
          : align(row, targets.get());
    }
    if (row.isUnknown()) {
      return SparseRow.UNKNOWN;
    }
    double[] stored = row.values();
    int[] columns = new int[stored.length];
    float[] values = new float[stored.length];
    int size = 0;
    for (int i = 0; i < stored.length; i++) {
      if (stored[i] != 0) {
        columns[size] = row.column(i);
        values[size++] = (float) stored[i];
      }
    }
    return size == stored.length
        ? new SparseRow(columns, values)
        : new SparseRow(Arrays.copyOf(columns, size), Arrays.copyOf(values, size));
  }

  private static SparseRow align(RawRow row, int[] places) {
    SparseRowBuilder aligned = new SparseRowBuilder();
    // Each has its new column in the high half, and its place among the stored values in the low.
    IntStream.range(0, row.values().length)
        .filter(i -> row.values()[i] != 0 && places[row.column(i)] >= 0)
        .mapToLong(i -> (long) places[row.column(i)] << 32 | i)
        .sorted()
        .forEach(entry -> aligned.add((int) (entry >> 32), (float) row.values()[(int) entry]));
    return aligned.toRow();
  }

  /** Sums the sizes of a row's values in the columns that have a target, and in the others. */
  public double[] keptAndDropped(RawRow row) {
    int[] places = Objects.requireNonNull(targets).get();
    double[] values = row.values();
    double[] sums = new double[2];
    for (int i = 0; i < values.length; i++) {
      sums[places[row.column(i)] >= 0 ? 0 : 1] += Double.isNaN(values[i]) ? 0 : Math.abs(values[i]);
    }
    return sums;
  }
}
