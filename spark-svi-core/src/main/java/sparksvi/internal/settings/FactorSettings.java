package sparksvi.internal.settings;

import static sparksvi.internal.settings.Setting.Effect.FIT;
import static sparksvi.internal.settings.Setting.Effect.USE;
import static sparksvi.internal.settings.Values.POSITIVE;
import static sparksvi.internal.settings.Values.oneOf;

/** The settings of a model whose rows are explained by layers of factors with positive weights. */
public final class FactorSettings {
  public static final Setting<Double> WEIGHT_SHAPE =
      new Setting<>(
          "weightShape", FIT, POSITIVE, 0.1, "the shape of every weight's gamma prior (> 0)");
  public static final Setting<Double> WEIGHT_RATE =
      new Setting<>(
          "weightRate",
          FIT,
          POSITIVE,
          0.3,
          "the rate of every weight's gamma prior (> 0); for the DEF, the auto recipe learns it unless it is set");
  public static final Setting<String> ROW_LATENTS =
      new Setting<>(
          "rowLatents",
          USE,
          oneOf("auto", "kept", "inferred"),
          "auto",
          "kept to cache each row with its latents, inferred to stream the rows from disk and infer their latents in each visit, or auto to choose by the data's size");
  public static final Setting<String> RECONSTRUCTION_COL =
      Setting.output(
          "reconstruction", "each entry's predicted rate or probability, missing ones too");
  public static final Setting<String> HELD_OUT_COL =
      Setting.output(
          "heldOut", "the score of a hidden part of the row, which HeldOutEvaluator reads");
  public static final Setting<Double> HELD_OUT_FRACTION =
      new Setting<>(
          "heldOutFraction",
          USE,
          Values.reals(part -> part > 0 && part < 1),
          0.2,
          "the part of a row's tokens or entries that held-out scoring hides, in (0, 1)");

  public static final Settings TABLE =
      FitSettings.TABLE.plus(
          WEIGHT_SHAPE,
          WEIGHT_RATE,
          ROW_LATENTS,
          RECONSTRUCTION_COL,
          HELD_OUT_COL,
          HELD_OUT_FRACTION);

  private FactorSettings() {}
}
