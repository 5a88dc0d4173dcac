package sparksvi.internal.posterior;

import java.util.List;
import sparksvi.internal.joint.Totals;

/**
 * What the integrals over the groups and over the rows' latents leave out of a marginal's value. A
 * part that changes by b over one deviation moves the posterior by b deviations.
 *
 * @param ofGroups which is estimated well enough to be made up for
 * @param ofRows of which only the size is known
 */
record Bias(double ofGroups, double ofRows) {
  /** The share of the groups' part that its correction may miss. */
  private static final double UNCORRECTED = 0.2;

  static Bias of(Totals totals) {
    return new Bias(totals.shortfall(), totals.integralError());
  }

  /** Returns the move of the posterior, in deviations, given what is left out at some draws. */
  static Bias across(List<Bias> draws) {
    return new Bias(
        GaussianFit.spread(draws, Bias::ofGroups), GaussianFit.spread(draws, Bias::ofRows));
  }

  double afterCorrection() {
    return UNCORRECTED * ofGroups + ofRows;
  }
}
