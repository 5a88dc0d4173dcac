package sparksvi.cli;

import java.util.Arrays;
import java.util.function.Supplier;
import sparksvi.BadInputException;
import sparksvi.io.AllowedValues;
import sparksvi.ml.BetaGammaFactorization;
import sparksvi.ml.BetaGammaFactorizationModel;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;
import sparksvi.ml.SviEstimator;
import sparksvi.ml.SviModel;
import sparksvi.ml.VariationalAutoencoder;
import sparksvi.ml.VariationalAutoencoderModel;

/** The models that {@code --model} names. */
@SuppressWarnings("ImmutableEnumChecker") // The suppliers are constructors.
enum ModelKind {
  DEF("def", SparseGammaDEF::new, SparseGammaDEFModel.class, AllowedValues.COUNTS),
  BETA_GAMMA(
      "beta-gamma",
      BetaGammaFactorization::new,
      BetaGammaFactorizationModel.class,
      AllowedValues.BINARY),
  VAE("vae", VariationalAutoencoder::new, VariationalAutoencoderModel.class, AllowedValues.ANY);

  final String flagValue;
  final Supplier<SviEstimator<?, ?>> estimator;
  final AllowedValues values;
  private final Class<?> modelClass;

  ModelKind(
      String flagValue,
      Supplier<SviEstimator<?, ?>> estimator,
      Class<?> modelClass,
      AllowedValues values) {
    this.flagValue = flagValue;
    this.estimator = estimator;
    this.modelClass = modelClass;
    this.values = values;
  }

  static ModelKind named(String name) {
    return Arrays.stream(values())
        .filter(kind -> kind.flagValue.equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "There is no --model '"
                        + name
                        + "'. Choose from "
                        + Arrays.toString(values())
                        + "."));
  }

  /** Returns a saved model as the type that this kind's estimator makes. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  <M extends SviModel<M>> M requireOwn(SviModel<?> model, String path) {
    if (!modelClass.isInstance(model)) {
      throw new BadInputException(
          "%s holds a %s, which --model %s cannot go on from. Name its own kind."
              .formatted(path, model.getClass().getSimpleName(), this));
    }
    return (M) model;
  }

  /** What a saved model's data may hold. A user's own model checks its data itself. */
  static AllowedValues valuesFor(SviModel<?> model) {
    return Arrays.stream(values())
        .filter(kind -> kind.modelClass.isInstance(model))
        .map(kind -> kind.values)
        .findFirst()
        .orElse(AllowedValues.ANY);
  }

  @Override
  public String toString() {
    return flagValue;
  }
}
