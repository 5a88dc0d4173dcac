package sparksvi.internal.models.poisson;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import sparksvi.internal.family.LatentState;

class CountsTest {
  private static final SweepRule RULE = SweepRule.collapsed(HiddenTokens.NONE);

  /** The working value after a count moves, under a prior of 1. */
  private static double working(float from, float earlierLead, float to, SweepRule rule) {
    Counts counts = new Counts(1);
    LatentState next = Counts.state(new float[] {to}, new float[1]);
    counts.lead(Counts.state(new float[] {from}, new float[] {earlierLead}), next, rule, 0, 1);
    float[] working = new float[1];
    counts.toWorking(next, rule, working, 0, 1);
    return working[0];
  }

  @Test
  void aSweepStartsFromFurtherAlongTheLastMoveAndTheLastCorrection() {
    double lead = Math.pow(15 / 10.0, RULE.momentum()) * Math.pow(15 / 12.0, RULE.relaxation());

    assertThat(working(9, 1.2f, 14, RULE)).isCloseTo(15 * lead, withinPercentage(1));
    assertThat(working(9, 1.2f, 14, RULE.withoutMomentum())).isEqualTo(15);
  }

  @Test
  void aSuddenMoveIsCarriedOnOnlySoFar() {
    assertThat(working(0, 1, 999, RULE)).isEqualTo(4000);
    assertThat(working(999, 1, 0, RULE)).isEqualTo(0.25);
  }
}
