package sparksvi.internal.models.def;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import sparksvi.Blocks;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.family.Prior;
import sparksvi.internal.model.PriorValues;

class DefSolverTest {
  private static final double TOP_SHAPE = 2;
  private static final double TOPIC_SHAPE = 0.5;

  private static LatentState weights(float... means) {
    float[] padded = Arrays.copyOf(means, means.length + 16);
    return PositiveFamily.state(padded, padded);
  }

  /** Each of two topics has a column, and a parent of its own whose mean is 8. */
  @Test
  void aParentIsWhereItsLogJointPeaksAndItsChildFollowsIt() {
    DefPriors priors =
        new DefPriors(Prior.gamma(0.1, 1), Prior.gamma(TOP_SHAPE, 0.25), TOPIC_SHAPE, Set.of());
    DefModel model = new DefModel(2, List.of(2, 2), priors, false, PriorValues.NONE);
    LatentState[] globals = {weights(1, 0, 0, 1), weights(1, 0, 0, 1)};
    float[] counts = {60, 0};

    LatentState[] row =
        new DefSolver(model, globals, false).start(Blocks.of(new float[][] {counts}), counts);

    for (int k = 0; k < 2; k++) {
      double parent = PositiveFamily.means(row[1])[k];
      double child = PositiveFamily.means(row[0])[k];
      double slopeInLogs = TOP_SHAPE - 0.25 * parent + TOPIC_SHAPE * (child / parent - 1);
      assertThat(slopeInLogs).isCloseTo(0, within(1e-2));
      assertThat(child)
          .isCloseTo((TOPIC_SHAPE + counts[k]) / (1 + TOPIC_SHAPE / parent), within(1e-4));
    }
  }
}
