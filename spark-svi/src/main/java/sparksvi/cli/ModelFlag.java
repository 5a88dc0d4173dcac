package sparksvi.cli;

import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import sparksvi.BadInputException;
import sparksvi.internal.stage.RegisteredModel;
import sparksvi.internal.stage.StageView;
import sparksvi.io.AllowedValues;
import sparksvi.ml.SviModel;

/** {@code --model}. As an Iterable, it gives the help a phrase for each model. */
final class ModelFlag implements Iterable<String> {
  @Override
  public Iterator<String> iterator() {
    return RegisteredModel.builtIn().stream().map(kind -> kind + " for " + kind.data()).iterator();
  }

  static RegisteredModel named(String name) {
    List<RegisteredModel> kinds = RegisteredModel.builtIn();
    return kinds.stream()
        .filter(kind -> kind.toString().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "There is no --model '" + name + "'. Choose from " + kinds + "."));
  }

  /** Names the built-in models that pass a test, for a message. */
  static String namesOf(Predicate<RegisteredModel> test) {
    return RegisteredModel.builtIn().stream()
        .filter(test)
        .map(RegisteredModel::toString)
        .collect(Collectors.joining(" or "));
  }

  /** Returns a saved model as the type that this kind's estimator makes. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  static <M extends SviModel<M>> M requireOwn(
      RegisteredModel kind, SviModel<?> model, String path) {
    if (RegisteredModel.of(model) != kind) {
      throw new BadInputException(
          "%s holds a %s, which --model %s cannot go on from. Name its own kind."
              .formatted(path, model.getClass().getSimpleName(), kind));
    }
    return (M) model;
  }

  /** What the reader can check of a stage's data, with a better message than the stage's own. */
  static AllowedValues allowedValues(StageView stage) {
    return switch (stage.domain()) {
      case COUNTS -> AllowedValues.COUNTS;
      case BINARY -> AllowedValues.BINARY;
      case INTENSITIES, REALS -> AllowedValues.ANY;
    };
  }
}
