package sparksvi.internal.models.def;

import static sparksvi.internal.settings.Setting.Effect.FIT;
import static sparksvi.internal.settings.Values.POSITIVE;
import static sparksvi.internal.settings.Values.WIDTHS;
import static sparksvi.internal.settings.Values.atLeast;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksvi.BadInputException;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Schema;
import sparksvi.internal.family.Prior;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.models.poisson.PoissonProduct;
import sparksvi.internal.settings.FactorSettings;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;

/** The sparse gamma DEF's settings, and the model that they describe. */
public final class DefSettings {
  public static final Setting<int[]> LAYERS =
      new Setting<>(
          "layers",
          FIT,
          WIDTHS,
          new int[] {100, 40, 15},
          "the width of each layer, from the data up (each >= 1)",
          DefSettings::widths);
  public static final Setting<Integer> K =
      new Setting<>(
          "k",
          FIT,
          atLeast(1),
          null,
          "the number of topics (>= 1); without layers, it also sets the upper layers in the default proportions",
          settings -> widths(settings)[0]);
  public static final Setting<Double> TOP_SHAPE =
      prior(DefPriors.TOP_SHAPE, "the shape of the top layer's gamma prior");
  public static final Setting<Double> TOP_RATE =
      prior(DefPriors.TOP_RATE, "the rate of the top layer's gamma prior");
  public static final Setting<Double> LAYER_SHAPE =
      prior(DefPriors.LAYER_SHAPE, "the shape of every other layer's gamma prior");
  public static final Setting<String> TOPIC_DISTRIBUTION_COL =
      Setting.output("topicDistribution", "each topic's share of the row's expected counts");
  public static final Setting<String> UPPER_DISTRIBUTION_COL =
      Setting.output(
          "upperDistribution",
          "for each upper layer, each factor's share of the row's expected counts");

  /** Closed-form sweeps infer a row first, and leave the steps little to do. */
  public static final Settings TABLE =
      FactorSettings.TABLE
          .plus(LAYERS, K, TOP_SHAPE, TOP_RATE, LAYER_SHAPE)
          .plus(
              TOPIC_DISTRIBUTION_COL,
              UPPER_DISTRIBUTION_COL,
              FitSettings.INFERENCE_STEPS.withDefault(10));

  /** A narrower layer has too few parents to give its children's prior a light tail. */
  private static final int MIN_UPPER_WIDTH = 5;

  private DefSettings() {}

  public static DefModel model(
      Settings settings, Schema columns, DataShape data, PriorValues learned) {
    List<Integer> widths = Arrays.stream(settings.get(LAYERS)).boxed().toList();
    return new DefModel(
        data.columns(),
        widths,
        priors(settings),
        PoissonProduct.prefersDense(data.density()),
        learned);
  }

  public static DefPriors priors(Settings settings) {
    return new DefPriors(
        Prior.gamma(
            settings.get(FactorSettings.WEIGHT_SHAPE), settings.get(FactorSettings.WEIGHT_RATE)),
        Prior.gamma(settings.get(TOP_SHAPE), settings.get(TOP_RATE)),
        settings.get(LAYER_SHAPE),
        Stream.of(
                FactorSettings.WEIGHT_SHAPE,
                FactorSettings.WEIGHT_RATE,
                TOP_SHAPE,
                TOP_RATE,
                LAYER_SHAPE)
            .filter(prior -> !settings.isSet(prior))
            .map(Setting::name)
            .collect(Collectors.toUnmodifiableSet()));
  }

  private static Setting<Double> prior(String name, String doc) {
    return new Setting<>(
        name, FIT, POSITIVE, 0.1, doc + " (> 0); the auto recipe learns it unless it is set");
  }

  /** The widths follow k if that alone is set. */
  private static int[] widths(Settings settings) {
    int[] widths = settings.given(LAYERS);
    int k = settings.isSet(K) ? settings.given(K) : widths[0];
    if (k == widths[0]) {
      return widths;
    }
    if (settings.isSet(LAYERS)) {
      throw new BadInputException(
          "k is %d, but layers is %s. Set only one of them.".formatted(k, Arrays.toString(widths)));
    }
    IntStream upper =
        Arrays.stream(widths).skip(1).map(width -> (int) ((long) width * k / widths[0]));
    return IntStream.concat(IntStream.of(k), upper.takeWhile(width -> width >= MIN_UPPER_WIDTH))
        .toArray();
  }
}
