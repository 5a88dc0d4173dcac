package sparksvi.internal.data;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.unbescape.html.HtmlEscape;

/**
 * Finds what stands in text but is not prose. Each unbounded repeat is possessive, and stops where
 * another match could start, so the patterns take linear time and no stack.
 */
final class Markup {
  /** Stands for what is left out. It parts words, and being no space it also parts phrases. */
  static final String GAP = " | ";

  private static final Pattern ESCAPED_AGAIN = Pattern.compile("&(?:amp;)++");

  private static final Pattern ENTITY =
      Pattern.compile("&(#?\\w{1,32}+(?=;)|(?:nbsp|quot|amp|[lg]t)\\b);?");

  /** Some news feeds have these entities with a space for the ampersand. */
  private static final List<String> BROKEN =
      List.of(" #39;", " #146;", " #8217;", " quot;", " amp;", " lt;", " gt;", " nbsp;");

  /** A tag with words after its name must give one a value, since "a&lt;b and c&gt;d" is prose. */
  private static final Pattern TAG =
      Pattern.compile(
          """
          <(?: !-- (?:(?!<!--|-->).)*+ --
             | (script|style)\\b (?:(?!</?\\1).)*+ </\\1\\s*+
             | [!?][a-z] [^<>]*+
             | /?[a-z][\\w:-]*+ (?: [\\s/]*+ | \\s++[\\w:-]++=[^<>]*+ | \\s[^<>=]*+=\\s*+["'][^<>]*+ )
          )>""",
          Pattern.COMMENTS | Pattern.DOTALL | Pattern.CASE_INSENSITIVE);

  /** A backslash as paths and TeX have it. In such text, \n is no line break. */
  private static final Pattern OTHER_BACKSLASH =
      Pattern.compile("\\\\(?:[a-zA-Z&&[^nrtu]]|(?<=\\b[A-Z]:.))");

  /** A link ends at a script with no spaces. Of a bare name such as amazon.com, a word is left. */
  private static final Pattern LINK =
      Pattern.compile(
          """
          (?: (?i: (?:https?|ftp):/ | mailto:\\w | \\bwww\\.\\w )
            | (?<![\\w.-]) (?:[\\w-]++\\.)++ (?:[a-z]{2}|com|org|net|edu|gov|info) /\\w
          ) [!-~\u00a1-\u06ff&&[^"<>]]*+
          | (?<![\\w.+-]) [\\w.+-]++ @ [\\w-]++ \\. \\w[\\w.-]*+
          | \\]\\( [^()]*+ \\)
          | \\.(?<=\\w.) (?:com|org|net|edu|gov|co\\.uk) \\b
          | \\bhtt?p?s?:?\u2026""",
          Pattern.COMMENTS);

  /** Every link has one of these, and they are much faster to rule out. */
  private static final Pattern LINK_SIGN = Pattern.compile("[.:]\\w|[/(\u2026]");

  private static final Pattern TERMINAL_COLOUR = Pattern.compile("\\e\\[[\\d;]*+m");

  private Markup() {}

  /** Decodes entities and then drops tags, so that escaped tags go too. */
  static String withoutHtml(String text) {
    String plain = text.contains("\033") ? TERMINAL_COLOUR.matcher(text).replaceAll("") : text;
    if (plain.contains(";")) {
      plain = " " + plain;
      for (String entity : BROKEN) {
        plain = plain.replace(entity, entity.replace(' ', '&'));
      }
    }
    if (plain.contains("&")) {
      plain = ESCAPED_AGAIN.matcher(plain).replaceAll("&");
      plain = ENTITY.matcher(plain).replaceAll(entity -> decode(entity.group(1)));
    }
    if (plain.contains("\\n") && !OTHER_BACKSLASH.matcher(plain).find()) {
      plain = plain.replace("\\r\\n", " ").replace("\\n", " ");
    }
    return plain.contains("<") ? TAG.matcher(plain).replaceAll(GAP) : plain;
  }

  /** Drops the links and e-mail addresses from a stretch that has no spaces. */
  static String withoutLinks(String stretch) {
    return LINK_SIGN.matcher(stretch).find() ? LINK.matcher(stretch).replaceAll(GAP) : stretch;
  }

  private static String decode(String name) {
    return Matcher.quoteReplacement(HtmlEscape.unescapeHtml("&" + name + ";"));
  }
}
