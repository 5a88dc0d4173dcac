package sparksvi.internal.mixed;

import java.util.Arrays;
import java.util.List;
import sparksvi.BadInputException;
import sparksvi.internal.data.VectorColumn.Entries;
import sparksvi.internal.formula.DesignMatrix;
import sparksvi.internal.formula.RowCells;

/** Turns the user's rows into the fields of a plan's model. It serves one thread. */
public final class MixedEncoder {
  private final MixedPlan plan;
  private final MixedFields fields;
  private final MixedRow reader;
  private final int[] predictors;
  private final int[] responses;
  private final int[] fixedPlaces;

  /** The values of the kept columns of a design, which are 0 between uses. */
  private final double[] kept;

  /**
   * A row's fields, and the way back to the user's scale.
   *
   * @param numbers in the order of {@link MixedFields#numbers}
   * @param origin the user's response is {@code origin + unit * the engine's}
   * @param observed the user's response, or NaN if the row has none to score
   * @param repeats how many rows it counts for in a score
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record EncodedRow(
      Entries design,
      double[] numbers,
      double origin,
      double unit,
      double observed,
      double repeats) {}

  /** What a row is encoded for. */
  public enum RowUse {
    FIT,
    /** The response is read only for its trials. */
    PREDICT,
    SCORE
  }

  public MixedEncoder(MixedPlan plan) {
    this.plan = plan;
    fields = new MixedFields(plan);
    reader = new MixedRow(plan.request(), plan.coding());
    predictors = plan.coding().places(plan.request().predictors());
    responses = plan.coding().places(plan.request().responses());
    fixedPlaces = plan.fixed().places(reader.fixed.columns().size());
    int widest = plan.slopes().stream().mapToInt(ColumnScaling::size).max().orElse(0);
    kept = new double[Math.max(widest, plan.fixed().size())];
  }

  /** The origin is NaN if a predictor is missing. The fields are then harmless numbers. */
  public EncodedRow encode(RowCells row, RowUse use) {
    double[] numbers = new double[fields.numbers().size()];
    if (!row.hasAll(predictors)) {
      Arrays.fill(numbers, 1);
      Entries none = new Entries(plan.fixed().size(), new int[0], new double[0]);
      return new EncodedRow(none, numbers, Double.NaN, 1, Double.NaN, 0);
    }
    reader.readPredictors(row);
    reader.readWeight(row);
    boolean hasResponse = row.hasAll(responses) && (use != RowUse.PREDICT || reader.hasTwoCounts());
    reader.value = 0;
    reader.trials = 1;
    if (hasResponse) {
      reader.readResponse(row);
    }
    boolean weightsAreTrials = plan.hasTrials() && !reader.hasTwoCounts();
    if (weightsAreTrials ? !reader.hasWholeWeight() : reader.isProportion()) {
      throw new BadInputException(
          weightsAreTrials
              ? "the weight is no whole number, and in the fit it was the trials. Make it whole."
              : "the response is a proportion, and in the fit it was 0 or 1. Make it one of those.");
    }
    double trials = weightsAreTrials ? Math.rint(reader.weight) : reader.trials;
    boolean isScored = hasResponse && row.isComplete() && trials > 0 && reader.weight > 0;
    // A row of no trials adds nothing to a fit, and is predicted for one.
    trials = use == RowUse.FIT ? trials : Math.max(1, trials);
    double origin = plan.isGaussian() ? plan.shift() + reader.offset : 0;
    double unit = plan.hasTrials() ? 1 / trials : plan.unit();

    int next = 0;
    numbers[next++] =
        plan.hasTrials() ? Math.rint(reader.value * trials) : (reader.value - origin) / unit;
    if (plan.hasTrials()) {
      numbers[next++] = trials;
    }
    if (fields.hasWeight) {
      // A score weighs the logarithm of a row's density, after the average over the posterior.
      numbers[next++] = use == RowUse.FIT ? reader.weight : 1;
    }
    if (fields.hasNoise) {
      numbers[next++] = Math.sqrt(plan.meanWeight() / (reader.weight > 0 ? reader.weight : 1));
    }
    if (fields.hasOffset) {
      numbers[next++] = reader.offset + plan.shift();
    }
    writeSlopes(numbers, next);
    double observed = isScored ? origin + unit * numbers[0] : Double.NaN;
    return new EncodedRow(
        design(), numbers, origin, unit, observed, fields.hasWeight ? reader.weight : 1);
  }

  private void writeSlopes(double[] numbers, int first) {
    List<ColumnScaling> scalings = plan.slopes();
    int next = first;
    for (int term = 0; term < scalings.size(); term++) {
      DesignMatrix design = reader.groups.get(term);
      for (int entry = 0; entry < design.size(); entry++) {
        kept[design.index(entry)] = design.value(entry);
      }
      for (int k = design.hasIntercept() ? 1 : 0; k < scalings.get(term).size(); k++) {
        numbers[next++] = scalings.get(term).apply(k, kept);
      }
      Arrays.fill(kept, 0, scalings.get(term).size(), 0);
    }
  }

  private Entries design() {
    DesignMatrix design = reader.fixed;
    ColumnScaling scaling = plan.fixed();
    int[] indices = new int[design.size()];
    int size = 0;
    for (int entry = 0; entry < design.size(); entry++) {
      int place = fixedPlaces[design.index(entry)];
      if (place >= 0) {
        kept[place] = design.value(entry);
        indices[size++] = place;
      }
    }
    double[] values = new double[scaling.isSparse() ? size : scaling.size()];
    for (int k = 0; k < values.length; k++) {
      values[k] = scaling.apply(scaling.isSparse() ? indices[k] : k, kept);
    }
    for (int k = 0; k < size; k++) {
      kept[indices[k]] = 0;
    }
    return scaling.isSparse()
        ? new Entries(scaling.size(), Arrays.copyOf(indices, size), values)
        : Entries.dense(values);
  }
}
