package sparksvi.internal.mixed;

import java.util.List;
import sparksvi.internal.formula.Coding;
import sparksvi.internal.formula.Completeness;
import sparksvi.internal.formula.DesignMoments;
import sparksvi.internal.formula.RowCells;
import sparksvi.internal.formula.RowSource.RowSummary;

/** The pass that checks every row, and sums what the scales and the default priors follow. */
final class MixedSurvey implements RowSummary<MixedSurvey> {
  private static final long serialVersionUID = 1L;

  final Completeness rows;

  /** Its extra number is the response, less any offset if that is Gaussian. */
  final DesignMoments fixed;

  /** For each term of groups. */
  final List<DesignMoments> slopes;

  final List<GroupCheck> groups;
  long weightless;
  double weightedOffsets;
  boolean hasProportions;
  boolean hasFractionalWeights;
  boolean isBinary = true;

  private final boolean isGaussian;
  private final transient MixedRow reader;

  MixedSurvey(MixedRequest request, Coding coding) {
    reader = new MixedRow(request, coding);
    isGaussian = request.family() == MixedFamily.GAUSSIAN;
    rows = new Completeness(coding.columns());
    fixed = new DesignMoments(reader.fixed.columns());
    slopes = reader.groups.stream().map(design -> new DesignMoments(design.columns())).toList();
    groups =
        reader.formula.groups().stream()
            .map(term -> new GroupCheck(coding.places(term.columns())))
            .toList();
  }

  @Override
  public void add(RowCells row) {
    if (!rows.count(row)) {
      return;
    }
    reader.readWeight(row);
    if (reader.weight == 0) {
      weightless++;
      return;
    }
    reader.readPredictors(row);
    reader.readResponse(row);
    hasProportions |= reader.isProportion();
    hasFractionalWeights |= !reader.hasWholeWeight();
    isBinary &= reader.value == 0 || reader.value == 1;
    double weight = reader.weight * reader.trials;
    if (weight > 0) {
      fixed.add(reader.fixed, reader.value - (isGaussian ? reader.offset : 0), weight);
      weightedOffsets += weight * reader.offset;
      for (int term = 0; term < groups.size(); term++) {
        slopes.get(term).add(reader.groups.get(term), 0, weight);
        groups.get(term).add(row);
      }
    }
  }

  @Override
  public void merge(MixedSurvey later) {
    rows.merge(later.rows);
    fixed.merge(later.fixed);
    for (int term = 0; term < groups.size(); term++) {
      slopes.get(term).merge(later.slopes.get(term));
      groups.get(term).merge(later.groups.get(term));
    }
    weightless += later.weightless;
    weightedOffsets += later.weightedOffsets;
    hasProportions |= later.hasProportions;
    hasFractionalWeights |= later.hasFractionalWeights;
    isBinary &= later.isBinary;
  }
}
