package sparksvi.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WordSplitterTest {
  private static final Tokenization USUAL = Tokenization.UNKNOWN.orUsual();

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
      COVID19 cd4+ IL6, 2020 3.5 1,000 😡 a I pm2.5 => covid19 cd4 il6 pm2.5
      The end.Next note:this U.S. e.g.              => the end next note this
      ____ _very_ __bold__ snake_case name____date  => very bold snake_case name date
      Don’t 'quote' well-known and/or @ann #tag     => don't quote well known and or ann tag
      Acme™ love❤️it ℹ️ ﬁne ＡＢＣ                    => acme love it fine abc
      İstanbul istanbul                             => istanbul istanbul
      می‌خواهم ශ්‍රී col·legi צה״ל                    => می‌خواهم ශ්‍රී col·legi צה״ל
      الكِتَابُ الكتـــاب שָׁלוֹם                        => الكتاب الكتاب שלום
      돈 많이 水 の                                  => 돈 많이 水
      left\u200e right\u200d soft\u00adly no\u200bgap => left right softly no gap
      """)
  void aWordHasALetterAndOneSpelling(String text, String words) {
    assertThat(words(USUAL, text)).isEqualTo(words);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
      one<br /><BR>two<p class=wide>three</p><td nowrap id="x">    => one two three
      <!DOCTYPE html><!-- a > note -->one<style>p {top: 0}</style> => one
      <SCRIPT src="x">if (a<b) go();</script>one <script> two      => one two
      caf&eacute; caf&#233; caf&#xE9; it&apos;s it&#146;s          => café café café it's it's
      one \033[32mtwo\033[0m                                       => one two
      one&nbsp;two &amp;amp; &amp;quot;three&quot &amp…            => one two three
      one&lt;br /&gt;two&amp;lt;/p&amp;gt;                         => one two
      quot;It isn #39;t quot; lt;b gt;so lt;/b gt; #36;5           => it isn't so
      arts&ethics AT&T; R&D &#99999999999; &#36;1                  => arts ethics at
      One.\\n\\nTwo\\nthree\\r\\nfour                              => one two three four
      C:\\new and \\nabla                                          => new and nabla
      so p < 0.05 and n > 10, if a<b and c>d holds <3              => so and if and holds
      see https://t.co/Xy7, (HTTP://a.org/ä?b=1&c=2) www.x.de now  => see now
      t.co/Xy7 pic.twitter.com/ab bit.ly/x spiegel.de/auto https…  =>
      [our notes](../fares.html) [more](https://a.org/b)           => our notes more
      ask ann.lee+x@mail.example.org or Amazon.com about HTTP      => ask or amazon about http
      价格https://t.cn/Ab1水稻                                      => 价格 水稻
      """)
  void markupAndLinksAreNoWords(String text, String words) {
    assertThat(words(USUAL, text)).isEqualTo(words == null ? "" : words);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
      whitespace     => <b>cd4</b> t.co/xy 水稻 돈 كِتاب
      words          => cd co xy 水稻 كِتاب
      presumed-words => cd co xy 水稻 كِتاب
      letters        => cd co xy 水 稻 كِتاب
      """)
  void theOtherWaysKnowNothingOfMarkup(String tokens, String words) {
    assertThat(words(new Tokenization(tokens, "", Set.of()), "<b>CD4</b> t.co/xy 水稻 돈 كِتاب"))
        .isEqualTo(words);
  }

  /** An Ogham space is no plain character, so it sends all the text that it joins to ICU. */
  @Test
  void plainTextIsSplitAsIcuSplitsIt() {
    Random random = new Random(1);
    List<String> parts = List.of("w", "www", "com", "Http", "mailto", "'", "’", ".", ":", " ", " ");
    String marks = ",;!?-\"()[]*|/@_1\u2013\u2014\u201c\u201d\u201e\u00ab\u00bb";
    for (int trial = 0; trial < 20_000; trial++) {
      StringBuilder text = new StringBuilder();
      for (int i = 0; i < 8; i++) {
        switch (random.nextInt(4)) {
          case 0 -> text.append(marks.charAt(random.nextInt(marks.length())));
          case 1 -> text.append((char) random.nextInt('A', 0x530));
          default -> text.append(parts.get(random.nextInt(parts.size())));
        }
      }
      assertThat(wordsAndPairs(USUAL, text.toString()))
          .as(text.toString())
          .isEqualTo(wordsAndPairs(USUAL, text.toString().replaceAll(" |$", "\u1680 ")));
    }
  }

  @Test
  void phrasesAreJoinedFromTheLeftAndOnlyAcrossSpace() {
    Tokenization way = USUAL.withPhrases(List.of("new york", "york times"));
    assertThat(words(way, "New\nYork Times, new. York times new a york new<p>york new 7 york new"))
        .isEqualTo("new_york times new york_times new york new york new york new");
  }

  @Test
  void noPairSpansAStopWordOrAnElision() {
    assertThat(wordsAndPairs(USUAL.withLanguage("fr"), "l'hôtel royal d'Anjou de Paris Paris"))
        .containsExactly("hôtel", "royal", "hôtel royal", "anjou", "paris", "paris");
  }

  @Tag("slow")
  @Timeout(value = 60, unit = TimeUnit.SECONDS, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  @ParameterizedTest
  @ValueSource(
      strings = {
        "<!--", "<script>", "<style><script>", "<a ", "<a b=", "&amp;", "&a", "amp;", "a.", "a@",
        "a-", "](", "](a", "_", "l'", "\\n", "www.", "a1", "é\u200d", "<"
      })
  void aLongLineTakesLinearTimeAndNoStack(String part) {
    for (String start : List.of("", "<!--", "<script>&")) {
      String text = start + part.repeat((1 << 18) / part.length()) + " end";
      assertThat(words(USUAL.withLanguage("fr"), text)).endsWith("end");
    }
  }

  private static String words(Tokenization way, String text) {
    List<String> words = new ArrayList<>();
    new WordSplitter(way, List.of()).forEachWord(text, words::add);
    return String.join(" ", words);
  }

  private static List<String> wordsAndPairs(Tokenization way, String text) {
    List<String> labels = new ArrayList<>();
    new WordSplitter(way, List.of("de")).forEachWordAndPair(text, labels::add);
    return labels;
  }
}
