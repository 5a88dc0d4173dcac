package sparksvi.internal.io.records;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** The rows and columns that sequencing tools write among their counts, and that are no data. */
public final class Bookkeeping {
  /** HTSeq's and STAR's tallies of the reads that went to no gene. */
  private static final Set<String> SUMMARIES =
      Set.of(
          "__no_feature",
          "__ambiguous",
          "__too_low_aQual",
          "__not_aligned",
          "__alignment_not_unique",
          "N_unmapped",
          "N_multimapping",
          "N_noFeature",
          "N_ambiguous");

  private static final List<String> COORDINATES =
      List.of("Chr", "Start", "End", "Strand", "Length");

  private Bookkeeping() {}

  public static boolean isFeatureCounts(List<String> labels) {
    return Collections.indexOfSubList(labels, COORDINATES) >= 0;
  }

  static boolean isSummary(String name) {
    return SUMMARIES.contains(name);
  }

  /** A file of mothur's has a distance cut-off, the sample's name and the number of taxa first. */
  static boolean isMothur(List<String> labels) {
    return labels.size() > 3
        && labels.get(0).equals("label")
        && labels.get(1).equals("Group")
        && labels.get(2).startsWith("num");
  }

  /** Returns the cells of a row that hold bookkeeping, by the header's names for them. */
  static IntStream cells(List<String> labels) {
    int first = Collections.indexOfSubList(labels, COORDINATES);
    return IntStream.range(0, labels.size())
        .filter(
            cell ->
                isSummary(labels.get(cell))
                    || (first >= 0 && cell >= first && cell < first + COORDINATES.size())
                    || (isMothur(labels) && (cell == 0 || cell == 2)));
  }
}
