package sparksvi.internal.language;

import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.Serializable;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import sparksvi.BadInputException;
import sparksvi.internal.Json;
import sparksvi.internal.Messages;

/** A traced model. Java and Python both write this, and it is all that is saved of a model. */
public record ModelGraph(List<Step> steps) implements Serializable {
  /** It checks all that can be checked without the data. */
  public ModelGraph {
    steps = List.copyOf(steps);
    Set<String> names = new HashSet<>();
    for (int position = 0; position < steps.size(); position++) {
      Step step = steps.get(position);
      requireSound(step, steps.subList(0, position));
      boolean isVariable = step.operator() == Operator.SAMPLE || step.operator() == Operator.DERIVE;
      if (isVariable && !step.name().matches("[^\\[\\]\\p{Cc}]+")) {
        throw new BadInputException(
            "%s cannot name a variable. Use a name with no square brackets, and shape for a vector."
                .formatted(Messages.quote(step.name())));
      } else if (isVariable && !names.add(step.name())) {
        throw new BadInputException(
            "The model declares %s twice. Give each variable a name of its own."
                .formatted(Messages.quote(step.name())));
      }
    }
    if (steps.stream().noneMatch(step -> step.operator() == Operator.SAMPLE)) {
      throw new BadInputException("The model has no variable. Declare one with sample.");
    }
  }

  public static ModelGraph fromJson(String json) {
    try {
      ModelGraph graph = Json.MAPPER.readValue(json, ModelGraph.class);
      if (graph == null) {
        throw new BadInputException(notAModel(json));
      }
      return graph;
    } catch (JsonProcessingException e) {
      throw BadInputException.behind(e).orElseGet(() -> new BadInputException(notAModel(json), e));
    }
  }

  private static String notAModel(String json) {
    return "%s is not a traced model. Use the text that ModelSpec.toJson gives."
        .formatted(Messages.quote(json));
  }

  public String toJson() {
    return Json.MAPPER.valueToTree(this).toString();
  }

  public Step step(int position) {
    return steps.get(position);
  }

  /** Returns where the steps of one kind are. */
  public List<Integer> positions(Operator operator) {
    return IntStream.range(0, steps.size())
        .filter(position -> steps.get(position).operator() == operator)
        .boxed()
        .toList();
  }

  /** The fields that are used as numbers or vectors. */
  public List<String> fields() {
    return positions(Operator.FIELD).stream().map(at -> step(at).name()).distinct().toList();
  }

  /** The fields whose values are groups. */
  public List<String> groupings() {
    return steps.stream().map(Step::by).filter(by -> !by.isEmpty()).distinct().toList();
  }

  private static void requireSound(Step step, List<Step> earlier) {
    Operator operator = step.operator();
    boolean fills =
        Shape.size(step.shape()) == step.values().size()
            && step.shape().stream().allMatch(length -> length > 0);
    if (!operator.takes(step)
        || step.args().stream().anyMatch(arg -> arg < 0 || arg >= earlier.size())
        || (operator == Operator.CONSTANT && !fills)) {
      throw new BadInputException(
          "Step %d of the model, %s, lacks its arguments or values. Give it at least one value."
              .formatted(earlier.size(), Messages.quote(step.op())));
    }
    for (int arg = 0; arg < step.args().size(); arg++) {
      Operator given = earlier.get(step.arg(arg)).operator();
      if (given.isDistribution() != operator.takesDistributionAt(arg)) {
        throw new BadInputException(
            given.isDistribution()
                ? step.op() + " is given a distribution for a value. Draw from it with sample."
                : step.op() + " is given a value for a distribution. Give one such as Normal.");
      } else if (given == Operator.ORDERED && operator != Operator.SAMPLE) {
        throw new BadInputException(
            step.op() + " is given an ordered distribution. Give that straight to sample.");
      }
    }
  }
}
