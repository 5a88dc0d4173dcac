package sparksvi.internal.mixed;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.formula.Expression;
import sparksvi.internal.formula.RegressionFormula;
import sparksvi.internal.settings.Settings;

/**
 * What a user asked to fit. It travels and is saved as text, and is parsed where it is used.
 *
 * @param available the data's columns that the formula names, or all of them if it has a '.'
 * @param weightCol or empty
 */
public record MixedRequest(
    String formula, MixedFamily family, String weightCol, List<String> available)
    implements Serializable {

  /** Refuses a formula with a mistake, and a column that is not among these. */
  public static MixedRequest of(Settings settings, List<String> columns) {
    if (!settings.isSet(MixedSettings.FORMULA)) {
      throw new BadInputException("There is no formula to fit. Set one, such as y ~ x + (1 | g).");
    }
    String text = settings.get(MixedSettings.FORMULA);
    String weightCol = settings.get(MixedSettings.WEIGHT_COL);
    RegressionFormula formula = RegressionFormula.parse(text, columns, List.of(weightCol));
    if (formula.response().isEmpty()) {
      throw formula.whole().mistake("there is no response. Write one and a '~', as in y ~ x.");
    } else if (!weightCol.isEmpty() && !columns.contains(weightCol)) {
      throw new BadInputException(
          "The data has no column %s for the weights. %s Correct the name, or add the column."
              .formatted(Messages.quote(weightCol), RegressionFormula.advice(weightCol, columns)));
    }
    MixedFamily family = MixedFamily.named(settings.get(MixedSettings.FAMILY));
    Expression response = formula.response().get();
    if (family != MixedFamily.BINOMIAL && (response.isCall("cbind") || response.isFactorCall())) {
      throw response.mistake(
          "the response %s does not suit the family %s. Choose the family binomial."
              .formatted(Messages.quote(response.toString()), family.label()));
    }
    List<String> names = formula.whole().names();
    return new MixedRequest(
        text,
        family,
        weightCol,
        columns.stream().filter(name -> names.contains(".") || names.contains(name)).toList());
  }

  public RegressionFormula parse() {
    return RegressionFormula.parse(formula, available, List.of(weightCol));
  }

  public boolean hasWeights() {
    return !weightCol.isEmpty();
  }

  /** All that a fit reads. */
  public List<String> columns() {
    return Stream.concat(
            parse().columns().stream().filter(available::contains),
            Stream.of(weightCol).filter(name -> hasWeights()))
        .distinct()
        .toList();
  }

  /** Those that a prediction needs. */
  public List<String> predictors() {
    return parse().predictors().stream().filter(available::contains).toList();
  }

  /** Those that a score needs besides. */
  public List<String> responses() {
    return parse().response().orElseThrow().names().stream().filter(available::contains).toList();
  }
}
