package sparksvi.internal.mixed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.formula.RegressionFormula;
import sparksvi.internal.formula.RowArithmetic;
import sparksvi.internal.mixed.StatedPrior.PriorLaw;
import sparksvi.internal.mixed.StatedPrior.PriorRole;

/** The priors that a user set, by their targets' names, in which spaces do not matter. */
public final class PriorChoices {
  private static final Pattern ENTRY =
      Pattern.compile("(.+)[=~]\\s*+(\\w++)\\s*+\\(([^()]*+)\\)", Pattern.DOTALL);

  private final Map<String, StatedPrior> stated = new LinkedHashMap<>();
  private final Set<String> offered = new LinkedHashSet<>();

  /** Refuses a mistake in the text. */
  public PriorChoices(String text) {
    // A semicolon elsewhere may be part of a level's name.
    for (String entry : text.split("(?<=\\))\\s*+;", -1)) {
      if (entry.isBlank()) {
        continue;
      }
      Matcher parts = ENTRY.matcher(entry.strip());
      if (!parts.matches() || hasLaw(parts.group(1))) {
        throw mistake(
            entry,
            "is not a name, '=' and a distribution. Write, for example, x = normal(0, 1); sigma = exponential(2).");
      } else if (stated.put(key(parts.group(1)), prior(entry, parts)) != null) {
        throw mistake(entry, "is the second for its name. Keep one.");
      }
    }
  }

  /** Returns the prior of the first of these names that has one, or else the usual one. */
  StatedPrior choose(StatedPrior usual, List<String> names) {
    offered.addAll(names);
    PriorRole role = usual.law().role;
    for (String name : names) {
      StatedPrior prior = stated.get(key(name));
      if (prior != null && prior.law().role != role) {
        throw mistake(name + " = " + prior, "does not suit it. Choose among " + usages(role) + ".");
      } else if (prior != null) {
        return prior;
      }
    }
    return usual;
  }

  boolean hasAny(List<String> names) {
    return names.stream().map(PriorChoices::key).anyMatch(stated::containsKey);
  }

  /** Refuses a prior for something that the model has not asked about. */
  void requireAllKnown() {
    Set<String> known = offered.stream().map(PriorChoices::key).collect(Collectors.toSet());
    for (String name : stated.keySet()) {
      if (!known.contains(name)) {
        throw new BadInputException(
            "A prior is set for %s, which the model does not have. %s Correct the name."
                .formatted(
                    Messages.quote(name), RegressionFormula.advice(name, List.copyOf(offered))));
      }
    }
  }

  /** Whether a name holds a whole entry, as when a comma stands for a semicolon. */
  private static boolean hasLaw(String name) {
    return Arrays.stream(PriorLaw.values())
        .anyMatch(law -> key(name).contains("=" + law.label() + "("));
  }

  private static StatedPrior prior(String entry, Matcher parts) {
    String written = parts.group(2).toLowerCase(Locale.ROOT).replace("_", "");
    Optional<PriorLaw> found =
        Arrays.stream(PriorLaw.values())
            .filter(each -> each.label().replace("_", "").equals(written))
            .findFirst();
    if (found.isEmpty()) {
      throw mistake(
          entry, "has an unknown distribution. Choose among " + usages(PriorRole.values()) + ".");
    }
    PriorLaw law = found.get();
    String[] texts = parts.group(3).isBlank() ? new String[0] : parts.group(3).split(",", -1);
    if (texts.length != law.parameters().size()) {
      throw mistake(
          entry,
          "has %s. Write %s.".formatted(Messages.count(texts.length, "number"), law.usage()));
    }
    List<Double> parameters = new ArrayList<>();
    for (String name : law.parameters()) {
      String text = texts[parameters.size()].strip();
      double value = RowArithmetic.isNumber(text) ? Double.parseDouble(text) : Double.NaN;
      boolean isLocation = name.equals("location");
      if (!Double.isFinite(value) || (value <= 0 && !isLocation)) {
        throw mistake(
            entry,
            "has %s for its %s. Give it a number%s."
                .formatted(Messages.quote(text), name, isLocation ? "" : " above 0"));
      }
      parameters.add(value);
    }
    return new StatedPrior(law, parameters);
  }

  private static String usages(PriorRole... roles) {
    return Arrays.stream(PriorLaw.values())
        .filter(law -> List.of(roles).contains(law.role))
        .map(PriorLaw::usage)
        .collect(Collectors.joining(", "));
  }

  private static String key(String name) {
    return name.replaceAll("[\\s`]", "");
  }

  private static BadInputException mistake(String entry, String fault) {
    return new BadInputException("The prior " + Messages.quote(entry.strip()) + " " + fault);
  }
}
