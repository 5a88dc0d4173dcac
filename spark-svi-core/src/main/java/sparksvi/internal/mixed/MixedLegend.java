package sparksvi.internal.mixed;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * What a model's numbers are to the user. Its components' names are saved.
 *
 * @param parameters the coefficients, then the groups' deviations and correlations, then the rest
 * @param variables the user's name for each of the engine's variables and elements
 */
public record MixedLegend(List<NamedParameter> parameters, Map<String, String> variables)
    implements Serializable {
  /** A line of the summary, with its prior as the table prints it. */
  public record NamedParameter(String name, String prior) implements Serializable {}
}
