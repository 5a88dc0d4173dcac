package sparksvi.internal.posterior;

import java.util.List;
import sparksvi.internal.joint.Totals;

/**
 * What the integrals over the groups and over the rows' latents leave out of a marginal's value. A
 * part that changes by b over one deviation moves the posterior by b deviations.
 *
 * @param ofGroups which is estimated well enough to be made up for
 * @param unknown the error of that estimate and the rows' part, of which only the size is known
 */
record Bias(double ofGroups, double unknown) {
  static Bias of(Totals totals) {
    return new Bias(totals.shortfall(), totals.shortfallError() + totals.integralError());
  }

  /** Returns the move of the posterior, in deviations, given what is left out at some draws. */
  static Bias across(List<Bias> draws) {
    return new Bias(
        GaussianFit.spread(draws, Bias::ofGroups), GaussianFit.spread(draws, Bias::unknown));
  }
}
