package sparksvi.internal.settings;

import static sparksvi.internal.settings.Setting.Effect.FIT;
import static sparksvi.internal.settings.Setting.Effect.FIT_AND_USE;
import static sparksvi.internal.settings.Values.SWITCH;
import static sparksvi.internal.settings.Values.TEXT;

/** The settings of the stages that make vectors of text and of events. */
public final class ReadSettings {
  private static final Values<String> NAME = Values.of(String.class, name -> !name.isEmpty());

  public static final Setting<String> OUTPUT_COL =
      new Setting<>(
          "outputCol", FIT_AND_USE, NAME, "features", "the name of the Vector column to add");
  public static final Setting<Double> BINARIZE =
      new Setting<>(
          "binarize",
          FIT_AND_USE,
          Values.reals(value -> value == -1 || value >= 0),
          -1.0,
          "the threshold (>= 0) above which a total becomes 1, and otherwise 0; -1 keeps the totals");
  public static final Setting<Integer> MAX_WORDS =
      new Setting<>(
          "maxWords",
          FIT,
          Values.atLeast(0),
          0,
          "how many of the commonest words or items to keep; 0 for 10,000 words, or every item");
  public static final Setting<Integer> MIN_ROWS =
      new Setting<>(
          "minRows",
          FIT,
          Values.atLeast(1),
          1,
          "the fewest rows that a word or item must be in (>= 1)");
  public static final Setting<Double> MAX_ROW_FRACTION =
      new Setting<>(
          "maxRowFraction",
          FIT,
          Values.reals(part -> part > 0 && part <= 1),
          1.0,
          "the largest share of the rows that a word or item may be in, in (0, 1]");

  public static final Setting<String> INPUT_COL =
      new Setting<>("inputCol", FIT_AND_USE, NAME, "text", "the name of the column of text");
  public static final Setting<String> LANGUAGE =
      new Setting<>(
          "language", FIT, TEXT, "", "a language's English name or code; empty to detect it");
  public static final Setting<String> STOP_WORDS =
      new Setting<>(
          "stopWords",
          FIT,
          TEXT,
          "",
          "a language, a file of words to leave out, or none; empty for the language's own");
  public static final Setting<String> ADD_STOP_WORDS =
      new Setting<>("addStopWords", FIT, TEXT, "", "a file of more words to leave out, or empty");
  public static final Setting<Boolean> PHRASES =
      new Setting<>("phrases", FIT, SWITCH, false, "whether to join phrases, such as new_york");
  public static final Setting<String> TOKENS =
      new Setting<>(
          "tokens",
          FIT,
          Values.oneOf("words", "whitespace"),
          "words",
          "words, or whitespace for text that is split already");

  public static final Setting<String> ROW_COL =
      new Setting<>("rowCol", FIT_AND_USE, NAME, "user", "the name of the column of rows' ids");
  public static final Setting<String> ITEM_COL =
      new Setting<>("itemCol", FIT_AND_USE, NAME, "item", "the name of the column of items' ids");
  public static final Setting<String> VALUE_COL =
      new Setting<>(
          "valueCol", FIT_AND_USE, TEXT, "", "the column to add up; empty to count events");
  public static final Setting<Boolean> SKIP_EMPTY_IDS =
      new Setting<>(
          "skipEmptyIds", FIT_AND_USE, SWITCH, false, "whether to skip events with no id");

  private static final Settings SHARED =
      Settings.NONE.plus(OUTPUT_COL, BINARIZE, MAX_WORDS, MIN_ROWS, MAX_ROW_FRACTION);
  public static final Settings OF_TEXT =
      SHARED.plus(INPUT_COL, LANGUAGE, STOP_WORDS, ADD_STOP_WORDS, PHRASES, TOKENS);
  public static final Settings OF_EVENTS =
      SHARED.plus(ROW_COL, ITEM_COL, VALUE_COL, SKIP_EMPTY_IDS);

  private ReadSettings() {}
}
