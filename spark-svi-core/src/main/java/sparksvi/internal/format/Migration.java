package sparksvi.internal.format;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import sparksvi.internal.Json;
import sparksvi.internal.data.Tokenization;
import sparksvi.internal.data.WordBreaks;
import sparksvi.internal.data.WordSplitter;

/**
 * Gives the JSON of an earlier format what today's has, so that no other code knows of the earlier
 * ones. Their weights are {@link Folder#parquetWeights}.
 */
final class Migration {
  /** For a line that only one model's settings have, those that it left out at their defaults. */
  private static final Map<String, List<String>> UNWRITTEN =
      Map.of(
          "latentAlpha=", List.of("fitIntercept=false"),
          "klWarmUp=", List.of("architecture=\"mlp\"", "channels=[16,32,64]", "imageWidth=0"));

  private Migration() {}

  static void progress(ObjectNode progress, int version) throws IOException {
    if (version >= 3) {
      return;
    }
    addAbsent(progress, "{\"correlated\": false, \"doubts\": []}");
    // Format 1 watched for neither falls nor discards. No earlier fit ended with an earlier state.
    addAbsent(
        progress,
        """
        {"priors": {}, "emptyColumns": [], "streamed": false, "inputChanged": false,
         "discards": {"total": 0, "affectedSteps": 0, "persistent": false}}""");
    addAbsent((ObjectNode) progress.required("plateau"), "{\"best\": \"NaN\", \"fallen\": false}");
    // It served only a stopping rule that is gone.
    progress.remove("structure");
    progress.set("stateStep", progress.required("steps"));
    if (!progress.has("centres")) {
      // With a centre of zero, a binary factor is said to move its columns both ways, as any can.
      ArrayNode centres = progress.putArray("centres");
      for (JsonNode layer : progress.required("activity")) {
        centres.add(Json.MAPPER.<JsonNode>valueToTree(new double[layer.size()]));
      }
    }
    progress.put("settings", settings(progress.required("settings").asText()));
  }

  static void columns(ObjectNode columns, int version) throws IOException {
    if (version >= 3) {
      return;
    }
    List<String> names =
        List.of(Json.MAPPER.treeToValue(columns.required("names"), String[].class));
    if (!columns.hasNonNull("tokens")) {
      columns.put("tokens", Tokenization.LETTERS).put("language", "");
    } else if (columns.get("tokens").asText().isEmpty()) {
      columns.put("tokens", areLetters(names) ? Tokenization.LETTERS : Tokenization.PRESUMED_WORDS);
    }
    addAbsent(columns, "{\"formerNames\": [], \"idsFromZero\": false, \"phrases\": []}");
  }

  /** The lines had another order, and were spelled by Spark. */
  private static String settings(String text) throws IOException {
    List<String> lines = new ArrayList<>();
    UNWRITTEN.forEach(
        (mark, absent) -> lines.addAll(text.contains("\n" + mark) ? absent : List.of()));
    lines.addAll(text.lines().toList());
    Map<String, String> byName = new TreeMap<>();
    for (String line : lines) {
      String[] parts = line.split("=", 2);
      byName.put(parts[0], parts[0] + "=" + Json.MAPPER.readTree(parts[1]));
    }
    return String.join("\n", byName.values());
  }

  /**
   * Where names did not come from text, format 2 split new text as 0.1.0 did if they looked like
   * that release's words: single Chinese characters, or whole phrases of Thai or kana.
   */
  private static boolean areLetters(List<String> names) {
    List<String> han = matching(names, "\\p{IsHan}");
    if (!han.isEmpty()) {
      return han.stream().allMatch(name -> name.codePointCount(0, name.length()) == 1);
    }
    WordSplitter splitter =
        new WordSplitter(new Tokenization(Tokenization.WORDS, "", Set.of()), List.of());
    List<String> unspaced = matching(names, "[" + WordBreaks.UNSPACED + "]");
    int phrases = 0;
    for (String name : unspaced) {
      List<String> words = new ArrayList<>();
      splitter.forEachWord(name, words::add);
      phrases += words.size() > 1 ? 1 : 0;
    }
    return 4 * phrases > unspaced.size();
  }

  private static List<String> matching(List<String> names, String pattern) {
    return names.stream().filter(Pattern.compile(pattern).asPredicate()).toList();
  }

  private static void addAbsent(ObjectNode json, String fields) throws IOException {
    JsonNode defaults = Json.MAPPER.readTree(fields);
    defaults.fieldNames().forEachRemaining(name -> json.putIfAbsent(name, defaults.get(name)));
  }
}
