package sparksvi.internal.mixed;

import java.util.ArrayList;
import java.util.List;
import sparksvi.internal.formula.RegressionFormula;
import sparksvi.internal.formula.RegressionFormula.GroupTerm;

/**
 * The fields that a plan's model reads. A model has none that it can do without, since each costs
 * the engine time. The names are saved, and are ones that no user's column has.
 */
public final class MixedFields {
  public static final String DESIGN = "mixed model's design";
  public static final String RESPONSE = "mixed model's response";
  public static final String TRIALS = "mixed model's trials";
  public static final String WEIGHT = "mixed model's weight";
  static final String OFFSET = "mixed model's offset";

  /** A row's own factor on sigma. */
  static final String NOISE = "mixed model's noise";

  /** Stands between the labels of a:b, where a colon could be one of a label's own. */
  public static final String JOINER = "\u001f";

  final boolean hasWeight;
  final boolean hasNoise;
  final boolean hasOffset;
  private final List<String> numbers = new ArrayList<>(List.of(RESPONSE));

  public MixedFields(MixedPlan plan) {
    RegressionFormula formula = plan.request().parse();
    boolean weightsAreTrials =
        plan.hasTrials() && !formula.response().orElseThrow().isCall("cbind");
    hasNoise = plan.request().hasWeights() && plan.isGaussian();
    hasWeight = plan.request().hasWeights() && !plan.isGaussian() && !weightsAreTrials;
    hasOffset = !formula.offsets().isEmpty() && !plan.isGaussian();
    addIf(plan.hasTrials(), TRIALS);
    addIf(hasWeight, WEIGHT);
    addIf(hasNoise, NOISE);
    addIf(hasOffset, OFFSET);
    for (int term = 0; term < plan.slopes().size(); term++) {
      for (int k = 0; k < plan.slopes().get(term).size(); k++) {
        addIf(k > 0 || !formula.groups().get(term).terms().hasIntercept(), slope(term, k));
      }
    }
  }

  /** All but the design and the groups. The slopes come last, term by term. */
  public List<String> numbers() {
    return numbers;
  }

  public static String grouping(GroupTerm term) {
    return "groups of " + term.grouping();
  }

  static String slope(int term, int column) {
    return "mixed model's slope " + term + " " + column;
  }

  static String shown(String label) {
    return label.replace(JOINER, ":");
  }

  private void addIf(boolean isNeeded, String name) {
    if (isNeeded) {
      numbers.add(name);
    }
  }
}
