package sparksvi.internal.fitted;

import java.util.List;
import java.util.function.ToIntFunction;
import sparksvi.internal.Json;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.data.Schema;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Output;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.models.betagamma.BetaGammaSettings;
import sparksvi.internal.models.custom.CustomSettings;
import sparksvi.internal.models.def.DefSettings;
import sparksvi.internal.models.vae.VaeSettings;
import sparksvi.internal.settings.Settings;

/** The one list of the models. Loading, the command line and the report know of them from here. */
@SuppressWarnings("ImmutableEnumChecker") // Neither a table nor a function here ever changes.
public enum ModelKind {
  DEF(
      "def",
      "Sparse gamma deep exponential family",
      "SparseGammaDEFModel",
      Domain.COUNTS,
      DefSettings.TABLE,
      settings -> settings.get(DefSettings.K),
      DefSettings::model),
  BETA_GAMMA(
      "beta-gamma",
      "Beta-gamma factorization",
      "BetaGammaFactorizationModel",
      Domain.BINARY,
      BetaGammaSettings.TABLE,
      settings -> settings.get(BetaGammaSettings.K),
      BetaGammaSettings::model),
  VAE(
      "vae",
      "Variational autoencoder",
      "VariationalAutoencoderModel",
      Domain.INTENSITIES,
      VaeSettings.TABLE,
      VaeSettings::width,
      VaeSettings::model),
  CUSTOM(
      "custom",
      "Custom model",
      "CustomModel",
      Domain.REALS,
      CustomSettings.TABLE,
      CustomSettings::width,
      CustomSettings::model);

  /** Makes the model that some settings describe, for such data. */
  public interface ModelMaker {
    BlockModel make(Settings settings, Schema columns, DataShape data, PriorValues learned);
  }

  public final String title;

  /** The class of its stage, by which a saved model is known. It is never loaded by this name. */
  public final String className;

  public final Domain domain;
  public final Settings table;

  /**
   * Gives the size of a row's latent. It throws a {@link BadInputException} if the settings
   * disagree.
   */
  public final ToIntFunction<Settings> width;

  public final ModelMaker models;
  private final String shortName;

  ModelKind(
      String shortName,
      String title,
      String stage,
      Domain domain,
      Settings table,
      ToIntFunction<Settings> width,
      ModelMaker models) {
    this.shortName = shortName;
    this.title = title;
    this.className = "sparksvi.ml." + stage;
    this.domain = domain;
    this.table = table;
    this.width = width;
    this.models = models;
  }

  /** Those that need no code from the user, and so can be fitted from the command line. */
  public static List<ModelKind> builtIn() {
    return List.of(DEF, BETA_GAMMA, VAE);
  }

  /** The values that its data may take. A traced model's likelihood narrows them. */
  public Domain domain(Settings settings) {
    return this == CUSTOM ? CustomSettings.domain(settings) : domain;
  }

  public boolean has(Output output) {
    return table.takes(output.setting());
  }

  /** Throws if the settings make no model or cannot be saved, so that no row is read for them. */
  @SuppressWarnings("ReturnValueIgnored")
  public void requireUsable(Settings settings) {
    width.applyAsInt(settings);
    settings.writeTo(Json.MAPPER.createObjectNode());
  }

  /** Whether its rows are explained by layers of factors with positive weights. */
  public boolean hasFactors() {
    return has(Output.HELD_OUT);
  }

  /** The name that {@code --model} takes. */
  @Override
  public String toString() {
    return shortName;
  }
}
