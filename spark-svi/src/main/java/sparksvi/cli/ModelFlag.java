package sparksvi.cli;

import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import sparksvi.BadInputException;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.io.AllowedValues;
import sparksvi.ml.SviModel;

/** {@code --model}. As an Iterable, it gives the help a phrase for each model. */
final class ModelFlag implements Iterable<String> {
  @Override
  public Iterator<String> iterator() {
    return ModelKind.builtIn().stream().map(kind -> kind + " for " + kind.domain.data).iterator();
  }

  static ModelKind named(String name) {
    List<ModelKind> kinds = ModelKind.builtIn();
    return kinds.stream()
        .filter(kind -> kind.toString().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "There is no --model '" + name + "'. Choose from " + kinds + "."));
  }

  /** Names the built-in models that pass a test, for a message. */
  static String namesOf(Predicate<ModelKind> test) {
    return ModelKind.builtIn().stream()
        .filter(test)
        .map(ModelKind::toString)
        .collect(Collectors.joining(" or "));
  }

  /** Returns a saved model as the type that this kind's estimator makes. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  static <M extends SviModel<M>> M requireOwn(ModelKind kind, SviModel<?> model, String path) {
    if (model.fitted().kind() != kind) {
      throw new BadInputException(
          "%s holds a %s, which --model %s cannot go on from. Name its own kind."
              .formatted(path, model.getClass().getSimpleName(), kind));
    }
    return (M) model;
  }

  /** What the reader can check of a model's data, with a better message than the stage's own. */
  static AllowedValues allowedValues(ModelKind kind) {
    return switch (kind.domain) {
      case COUNTS -> AllowedValues.COUNTS;
      case BINARY -> AllowedValues.BINARY;
      case INTENSITIES, REALS -> AllowedValues.ANY;
    };
  }
}
