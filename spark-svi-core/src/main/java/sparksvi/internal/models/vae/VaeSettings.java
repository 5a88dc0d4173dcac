package sparksvi.internal.models.vae;

import static sparksvi.internal.settings.FitSettings.NUM_DRAWS;
import static sparksvi.internal.settings.Setting.Effect.FIT;
import static sparksvi.internal.settings.Values.FRACTION;
import static sparksvi.internal.settings.Values.SWITCH;
import static sparksvi.internal.settings.Values.WIDTHS;
import static sparksvi.internal.settings.Values.atLeast;
import static sparksvi.internal.settings.Values.between;
import static sparksvi.internal.settings.Values.oneOf;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.gradient.AntitheticSampler;
import sparksvi.gradient.MomentSampler;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.data.Schema;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;

/** The variational autoencoder's settings, and the model that they describe. */
public final class VaeSettings {
  public static final Setting<String> ARCHITECTURE =
      choice(
          "architecture",
          List.of("mlp", "convolutional"),
          "mlp for dense layers, or convolutional for pictures");
  public static final Setting<int[]> CHANNELS =
      new Setting<>(
          "channels",
          FIT,
          WIDTHS,
          new int[] {16, 32, 64},
          "the channels of the convolutional encoder's layers (each >= 1), each of which halves the picture");
  public static final Setting<Integer> IMAGE_WIDTH =
      new Setting<>(
          "imageWidth",
          FIT,
          atLeast(0),
          0,
          "the pixels in a line of a picture, for convolutions (>= 0); 0 takes it from the input, or else for a square");
  public static final Setting<int[]> LAYERS =
      new Setting<>(
          "layers",
          FIT,
          WIDTHS,
          new int[] {300, 300},
          "the widths of the mlp encoder's hidden layers (each >= 1); the decoder has them in reverse");
  public static final Setting<Integer> K =
      new Setting<>("k", FIT, atLeast(1), 40, "the number of latents (>= 1)");
  public static final Setting<String> LIKELIHOOD =
      choice(
          "likelihood",
          List.of("bernoulli", "logistic"),
          "bernoulli, which takes grey values as probabilities, or logistic, discretized to 256 levels");
  public static final Setting<String> OBJECTIVE =
      choice(
          "objective", List.of("elbo", "iwae"), "elbo, or iwae for the importance-weighted bound");
  public static final Setting<String> SAMPLER =
      choice(
          "sampler",
          List.of("marsaglia", "iid", "cheng"),
          "iid for independent draws, or marsaglia or cheng for antithetic ones, which need an even numDraws");
  public static final Setting<Boolean> EXACT_ANTITHETIC =
      new Setting<>(
          "exactAntithetic",
          FIT,
          SWITCH,
          false,
          "whether antithetic draws use the exact chi-squared inverse, without which they are slightly biased");
  public static final Setting<String> POSTERIOR =
      choice(
          "posterior",
          List.of("gaussian", "log-normal", "exponential", "cauchy"),
          "the family of the latents' posterior and prior: gaussian, log-normal, exponential or cauchy");
  public static final Setting<String> FLOW =
      choice(
          "flow",
          List.of("none", "planar", "householder"),
          "the normalizing flow that follows the posterior: none, planar or householder");
  public static final Setting<Integer> FLOW_LENGTH =
      new Setting<>(
          "flowLength", FIT, between(1, 1000), 10, "how many maps a flow has, in [1, 1000]");
  public static final Setting<Double> KL_WARM_UP =
      new Setting<>(
          "klWarmUp",
          FIT,
          FRACTION,
          0.3,
          "the first part of the steps, in [0, 1], over which the KL term's weight rises to 1");
  public static final Setting<Double> COOLDOWN =
      new Setting<>(
          "cooldown",
          FIT,
          FRACTION,
          0.7,
          "the last part of the steps, in [0, 1], over which the step size falls to zero");
  public static final Setting<String> RECONSTRUCTION_COL =
      Setting.output("reconstruction", "what the decoder expects of each entry, missing ones too");
  public static final Setting<String> LOG_LIKELIHOOD_COL =
      Setting.output("logLikelihood", "the row's log likelihood, by importance sampling");

  public static final Settings TABLE =
      FitSettings.TABLE
          .plus(ARCHITECTURE, CHANNELS, IMAGE_WIDTH, LAYERS, K, LIKELIHOOD, FitSettings.MAX_VALUE)
          .plus(OBJECTIVE, SAMPLER, EXACT_ANTITHETIC, POSTERIOR, FLOW, FLOW_LENGTH)
          .plus(KL_WARM_UP, COOLDOWN, RECONSTRUCTION_COL, LOG_LIKELIHOOD_COL)
          .plus(
              FitSettings.MAX_ITER
                  .withDefault(16_000)
                  .withDoc(
                      "the gradient steps to take (>= 1); the default is cut to 500 passes over the rows"),
              FitSettings.TOL.withDefault(0.0),
              FitSettings.STEP_SIZE
                  .withDefault(VaeModel.STEP_SIZE)
                  .withDoc("Adam's largest rate (>= 0); 0 takes the default"),
              FitSettings.OPTIMIZER
                  .withDefault("adam")
                  .withDoc("adam, the only choice for this model"),
              NUM_DRAWS
                  .withDefault(Architecture.Perceptron.DRAWS)
                  .withDoc(
                      "draws of each row's latents in a step, in [0, 1000]; 0 takes the default; for convolutions that is 2"))
          .refusing(
              FitSettings.RECIPE,
              FitSettings.ESTIMATOR,
              FitSettings.SHAPE_AUGMENTATION,
              FitSettings.RSVI_CORRECTION,
              FitSettings.ANTITHETIC,
              FitSettings.INFERENCE_STEPS,
              FitSettings.UPPER_LATENTS_COL);

  private VaeSettings() {}

  public static VaeModel model(
      Settings settings, Schema columns, DataShape data, PriorValues learned) {
    int imageWidth =
        settings.get(IMAGE_WIDTH) > 0 ? settings.get(IMAGE_WIDTH) : columns.imageWidth();
    Architecture architecture =
        isConvolutional(settings)
            ? new Architecture.Convolutional(
                Arrays.stream(settings.get(CHANNELS)).boxed().toList(), imageWidth)
            : new Architecture.Perceptron(Arrays.stream(settings.get(LAYERS)).boxed().toList());
    boolean hasDraws = settings.isSet(NUM_DRAWS) && settings.get(NUM_DRAWS) > 0;
    return new VaeModel(
        new VaeModel.Data(
            data.columns(),
            named(VaeModel.EmissionKind.class, settings.get(LIKELIHOOD)),
            RowCheck.white(settings, data),
            data.total() / data.rows() / data.columns()),
        architecture,
        new VaeModel.Code(
            width(settings),
            named(LatentFamily.class, settings.get(POSTERIOR)),
            hasFlow(settings) ? named(Flow.class, settings.get(FLOW)) : Flow.PLANAR,
            hasFlow(settings) ? settings.get(FLOW_LENGTH) : 0),
        new VaeModel.Sampling(
            hasDraws ? settings.get(NUM_DRAWS) : architecture.usualDraws(),
            antithetic(settings),
            settings.get(OBJECTIVE).equals("iwae")),
        settings.get(KL_WARM_UP),
        settings.get(COOLDOWN),
        1);
  }

  /** Returns the number of latents, having made sure that the settings agree. */
  public static int width(Settings settings) {
    for (String name : new TreeSet<>(settings.refused())) {
      refuseIf(
          !settings.chosen().getOrDefault(name, "").equals(""),
          name + " does not apply to a variational autoencoder. Leave it unset.");
    }
    refuseIf(
        !settings.get(FitSettings.OPTIMIZER).equals("adam"),
        "A variational autoencoder is stepped by adam alone. Leave optimizer unset.");
    refuseIf(
        isConvolutional(settings) && settings.isSet(LAYERS),
        "layers does not apply to convolutions. Set channels instead.");
    for (Setting<?> setting : List.of(CHANNELS, IMAGE_WIDTH)) {
      refuseIf(
          !isConvolutional(settings) && settings.isSet(setting),
          setting.name()
              + " is set, but there are no convolutions. Set architecture to convolutional.");
    }
    boolean independent = antithetic(settings) == null;
    refuseIf(
        !independent && settings.get(NUM_DRAWS) % 2 != 0,
        "Antithetic draws need an even numDraws, not %d. Change it, or set sampler to iid."
            .formatted(settings.get(NUM_DRAWS)));
    refuseIf(
        independent && settings.get(EXACT_ANTITHETIC),
        "exactAntithetic does not apply to independent draws. Set sampler to marsaglia or cheng.");
    refuseIf(
        !hasFlow(settings) && settings.isSet(FLOW_LENGTH),
        "flowLength is set, but there is no flow. Set flow to planar or householder.");
    refuseIf(
        hasFlow(settings) && settings.get(POSTERIOR).equals("exponential"),
        "A flow would carry exponential latents below zero. Set flow to none, or change posterior.");
    refuseIf(
        settings.get(POSTERIOR).equals("cauchy")
            && !settings.get(FitSettings.LATENT_STD_DEV_COL).isEmpty(),
        "A Cauchy posterior has no standard deviation. Leave latentStdDevCol empty.");
    return settings.get(K);
  }

  /** The first of the values is the default. */
  private static Setting<String> choice(String name, List<String> values, String doc) {
    return new Setting<>(name, FIT, oneOf(values.toArray(String[]::new)), values.get(0), doc);
  }

  private static boolean isConvolutional(Settings settings) {
    return settings.get(ARCHITECTURE).equals("convolutional");
  }

  private static boolean hasFlow(Settings settings) {
    return !settings.get(FLOW).equals("none");
  }

  private static @Nullable AntitheticSampler antithetic(Settings settings) {
    if (settings.get(SAMPLER).equals("iid")) {
      return null;
    }
    MomentSampler moments = named(MomentSampler.class, settings.get(SAMPLER));
    return settings.get(EXACT_ANTITHETIC)
        ? AntitheticSampler.exact(moments)
        : AntitheticSampler.hawkinsWixley(moments);
  }

  private static void refuseIf(boolean wrong, String message) {
    if (wrong) {
      throw new BadInputException(message);
    }
  }

  private static <E extends Enum<E>> E named(Class<E> type, String value) {
    return Enum.valueOf(type, value.replace('-', '_').toUpperCase(Locale.ROOT));
  }
}
