package sparksvi.internal.posterior;

import java.io.Serializable;
import java.util.List;
import sparksvi.internal.Messages;

/** A reason not to trust the posterior of some variables. */
public record Doubt(Cause cause, List<String> variables) implements Serializable {
  /** Its name is saved. */
  public enum Cause {
    UNIDENTIFIED(
        "The data and the priors do not determine %s, so the posterior may be improper. Give"
            + " each a proper prior, or drop a term that repeats another."),
    SEVERAL_MODES(
        "The posterior has separate modes, which differ in %s, and the fit describes only one."
            + " Tell them apart with an ordered vector, a positive variable or narrower priors."),
    NOT_GAUSSIAN(
        "The approximation failed its check for %s, whose posterior is far from any Gaussian and"
            + " may be improper. Give narrower proper priors, or simplify the model."),
    SMALL_GROUPS(
        "The groups or rows have too little data for their own posteriors to be approximated"
            + " well, which may bias %s by a good part of a deviation or more. Use larger groups"
            + " or fewer variables in each, or compare with a fit of simulated data."),
    UNSETTLED(
        "The steps did not settle for %s. Give narrower proper priors, and look for a formula"
            + " that jumps, or a range that depends on a variable."),
    OUT_OF_PASSES("The fit ran out of passes while %s still moved. Raise maxIter.");

    private final String message;

    Cause(String message) {
      this.message = message;
    }
  }

  public String message() {
    return cause.message.formatted(Messages.list(variables));
  }
}
