package sparksvi.internal.stage;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import sparksvi.ml.BetaGammaFactorization;
import sparksvi.ml.BetaGammaFactorizationModel;
import sparksvi.ml.CustomEstimator;
import sparksvi.ml.CustomModel;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;
import sparksvi.ml.SviEstimator;
import sparksvi.ml.SviModel;
import sparksvi.ml.VariationalAutoencoder;
import sparksvi.ml.VariationalAutoencoderModel;

/** The one list of the models. Loading, the command line and the report know of them from here. */
@SuppressWarnings("ImmutableEnumChecker") // The suppliers are constructors.
public enum RegisteredModel {
  DEF(
      "def",
      "counts",
      "Sparse gamma deep exponential family",
      SparseGammaDEF::new,
      SparseGammaDEFModel.class),
  BETA_GAMMA(
      "beta-gamma",
      "binary data",
      "Beta-gamma factorization",
      BetaGammaFactorization::new,
      BetaGammaFactorizationModel.class),
  VAE(
      "vae",
      "binary or grey data",
      "Variational autoencoder",
      VariationalAutoencoder::new,
      VariationalAutoencoderModel.class),
  CUSTOM("custom", "", "Custom model", CustomEstimator::new, CustomModel.class);

  private final String shortName;
  private final String data;
  private final String title;
  private final Supplier<SviEstimator<?, ?>> estimator;
  private final Class<?> modelClass;

  RegisteredModel(
      String shortName,
      String data,
      String title,
      Supplier<SviEstimator<?, ?>> estimator,
      Class<?> modelClass) {
    this.shortName = shortName;
    this.data = data;
    this.title = title;
    this.estimator = estimator;
    this.modelClass = modelClass;
  }

  public static RegisteredModel of(SviModel<?> model) {
    return Arrays.stream(values())
        .filter(kind -> kind.modelClass.isInstance(model))
        .findFirst()
        .orElseThrow();
  }

  /** Those that need no code from the user, and so can be fitted from the command line. */
  public static List<RegisteredModel> builtIn() {
    return Arrays.stream(values()).filter(kind -> !kind.data.isEmpty()).toList();
  }

  /** The data that a built-in model is for, in a few words. */
  public String data() {
    return data;
  }

  public String title() {
    return title;
  }

  public SviEstimator<?, ?> newEstimator() {
    return estimator.get();
  }

  public Class<?> modelClass() {
    return modelClass;
  }

  /** The name that {@code --model} takes. */
  @Override
  public String toString() {
    return shortName;
  }
}
