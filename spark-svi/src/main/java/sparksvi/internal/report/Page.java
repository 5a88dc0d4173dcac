package sparksvi.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Base64;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.IOUtils;

/**
 * Joins the template, its style, its scripts and the data into one file, and keeps the data small.
 *
 * <p>The user's text is only ever in the data, which the scripts put into text nodes. Besides, the
 * template's content security policy admits our style and script by their hashes, and no request.
 */
final class Page {
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");
  private static final MathContext DIGITS = new MathContext(4);
  private static final int MAX_NAME = 200;

  private Page() {}

  /** Drops the digits that no bar or label shows. */
  static double rounded(double value) {
    return Double.isFinite(value) ? new BigDecimal(value, DIGITS).doubleValue() : value;
  }

  /** Cuts a name that is really a whole document. */
  static String shortened(String name) {
    return name.codePointCount(0, name.length()) <= MAX_NAME
        ? name
        : name.substring(0, name.offsetByCodePoints(0, MAX_NAME)) + "…";
  }

  /** Joins the scripts that every page has, and then these. */
  static String around(JsonNode data, String... scripts) throws IOException {
    String style = read("report.css");
    String script = read("dom.js", "charts.js") + read(scripts);
    // With no '<', nothing in the data can end its element or open a comment.
    String json = data.toString().replace("<", "\\u003c");
    Map<String, String> slots =
        Map.of(
            "style", style,
            "styleHash", hash(style),
            "script", script,
            "scriptHash", hash(script),
            "data", json);
    return SLOT.matcher(read("report.html"))
        .replaceAll(slot -> Matcher.quoteReplacement(slots.get(slot.group(1))));
  }

  /** A browser hashes text with its line ends made LF, whichever the checkout had. */
  private static String read(String... resources) throws IOException {
    StringBuilder text = new StringBuilder();
    for (String resource : resources) {
      text.append(IOUtils.toString(Page.class.getResource(resource), UTF_8));
    }
    return text.toString().replace("\r\n", "\n");
  }

  private static String hash(String text) {
    return "sha256-" + Base64.getEncoder().encodeToString(DigestUtils.sha256(text));
  }
}
