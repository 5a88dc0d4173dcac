package sparksvi.internal.bayes;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksvi.internal.graph.Node;
import sparksvi.internal.joint.Joint;
import sparksvi.internal.language.Analysis;
import sparksvi.internal.language.Lowering;
import sparksvi.internal.language.Lowering.Drawn;
import sparksvi.internal.language.Operator;
import sparksvi.internal.language.Quantity;
import sparksvi.internal.language.Requirement;

/**
 * What a model can say of a row, and the fields that it takes, which are known before a fit.
 *
 * @param predicted the elements of the outcomes, and then of the derived values
 * @param firstOutcome how many of those are the first outcome's
 * @param latents the elements of the row's own latents
 * @param predictors the fields that a prediction reads
 * @param screen for those fields alone
 * @param wholeScreen for all the fields
 */
public record RowOutputs(
    List<String> predicted,
    int firstOutcome,
    List<String> latents,
    List<String> predictors,
    RowScreen screen,
    RowScreen wholeScreen) {

  public static RowOutputs of(Analysis analysis) {
    Lowering lowering = new Lowering(analysis, Set.of(Drawn.NEW_GROUPS, Drawn.ROW_LATENTS));
    List<Quantity> predicted = predicted(lowering);
    List<Node> formulas = predicted.stream().flatMap(each -> each.values().stream()).toList();
    List<String> predictors = analysis.slots().fieldsOf(formulas);
    List<Requirement> requirements =
        lowering.requirements().stream()
            .filter(
                each -> predictors.containsAll(analysis.slots().fieldsOf(List.of(each.holds()))))
            .toList();
    return new RowOutputs(
        names(predicted),
        ofRows(lowering, Operator.OBSERVE).stream()
            .mapToInt(each -> each.values().size())
            .findFirst()
            .orElse(0),
        names(ofRows(lowering, Operator.SAMPLE)),
        predictors,
        new RowScreen(requirements),
        new RowScreen(lowering.requirements()));
  }

  static List<Quantity> predicted(Lowering lowering) {
    return Stream.of(Operator.OBSERVE, Operator.DERIVE)
        .flatMap(role -> ofRows(lowering, role).stream())
        .toList();
  }

  static List<Quantity> ofRows(Lowering lowering, Operator role) {
    return lowering.quantities().stream()
        .filter(each -> each.table() == Joint.ROWS && each.role() == role)
        .toList();
  }

  private static List<String> names(List<Quantity> quantities) {
    return quantities.stream()
        .flatMap(
            each ->
                IntStream.range(0, each.values().size())
                    .mapToObj(k -> each.elementName(List.of(), k)))
        .toList();
  }
}
