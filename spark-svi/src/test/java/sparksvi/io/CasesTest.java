package sparksvi.io;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.faults.Cli;
import sparksvi.internal.Json;

/** Small inputs in the forms that users bring, through {@code svi inspect}. */
@Tag("slow")
class CasesTest extends ReaderTestBase {
  private static final Pattern ADVICE = Pattern.compile("--(triples|text-column) \\S+");

  private static Cli inspect(String input, String options) {
    return Cli.run(
        ("inspect --input ? " + options.replace("gensim/", resource("cases/gensim") + "/")).strip(),
        resource("cases/" + input));
  }

  private static List<Long> figures(Cli result) throws IOException {
    assertThat(result.status()).as(result.output()).isZero();
    JsonNode json = Json.MAPPER.readTree(result.output().substring(result.output().indexOf("{\n")));
    return Stream.of("rows", "columns", "nonZeros", "total")
        .map(key -> json.get(key).asLong())
        .toList();
  }

  @ParameterizedTest(name = "{0} {1}")
  @CsvFileSource(resources = "/cases/expected.csv", numLinesToSkip = 1)
  void isReadRightOrSaysWhichFlagItNeeds(
      String input, String options, long rows, long columns, long nonZeros, long total, String kind)
      throws IOException {
    List<Long> expected = List.of(rows, columns, nonZeros, total);
    assertThat(figures(inspect(input, options == null ? "" : options))).isEqualTo(expected);
    if (options == null) {
      return;
    }

    Cli bare = inspect(input, "");
    if (kind.equals("triples") || kind.equals("text column")) {
      assertThat(bare.status()).as(bare.output()).isEqualTo(2);
      String advice = ADVICE.matcher(bare.output()).results().findFirst().orElseThrow().group();
      assertThat(
              figures(
                  inspect(input, advice + (kind.equals("triples") ? "" : " --stop-words none"))))
          .isEqualTo(expected);
    } else if (bare.status() != 0 || !figures(bare).equals(expected)) {
      assertThat(bare.output()).contains(options.split(" ")[0] + " ");
    }
  }

  /** A line with no rows must be refused, and any other number that is empty is not held. */
  @ParameterizedTest(name = "{0} {1}")
  @CsvFileSource(resources = "/cases/exports/expected.csv", numLinesToSkip = 1)
  void anExportIsReadRightOrRefused(
      String input, String options, Long rows, Long columns, Long nonZeros, Long total, String says)
      throws IOException {
    String flags =
        options == null
            ? ""
            : options.replaceAll("stop-\\w+\\.txt", resource("cases/exports") + "/$0");
    Cli result = inspect("exports/" + input, flags);

    assertThat(result.output()).containsIgnoringCase(says == null ? "" : says);
    if (rows == null) {
      assertThat(result.status()).as(result.output()).isEqualTo(2);
      return;
    }
    List<Long> expected = Arrays.asList(rows, columns, nonZeros, total);
    assertThat(figures(result))
        .startsWith(expected.stream().takeWhile(Objects::nonNull).toArray(Long[]::new));
  }

  @ParameterizedTest
  @CsvSource({
    "featurecounts.txt, 4, 6",
    "htseq-merged.tsv, 8, 3",
    "mothur.shared, 3, 5",
    "10x-antibody, 4, 5"
  })
  void bookkeepingIsNotedAndCanBeKept(String input, long rows, long columns) throws IOException {
    assertThat(inspect(input, "").output()).contains("--keep-bookkeeping");
    assertThat(figures(inspect(input, "--keep-bookkeeping"))).startsWith(rows, columns);
  }

  @Test
  void aModelThatWasFittedWithAntibodiesGetsThem() {
    InputMatrix matrix =
        reader()
            .alignTo(2, List.of("ALPHA_ab", "BETA"))
            .read(resource("cases/10x-antibody").toString());
    assertThat(values(matrix)[1]).containsExactly(35, 3);
  }

  @Test
  void featureCountsMayListEveryExon() throws IOException {
    String path =
        write(
            "counts.txt",
            "Geneid\tChr\tStart\tEnd\tStrand\tLength\ta.bam\ng\t1;1;1\t5;9;20\t7;12;30\t+;+;+\t9\t4\nh\t2\t5\t7\t-\t3\t6\n");
    assertThat(values(reader().read(path))).isDeepEqualTo(new double[][] {{4}, {6}});
  }

  @ParameterizedTest
  @ValueSource(strings = {"corpus_wordids.txt", "old_wordids.txt"})
  void aGensimDictionaryIsReadByItsIds(String dictionary) {
    InputMatrix matrix =
        reader()
            .vocabulary(resource("cases/gensim/" + dictionary).toString())
            .read(resource("cases/gensim/corpus.mm").toString());
    assertThat(matrix.columnNames()).contains(List.of("harbor", "ferry", "orchard", "cider"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      counts.npz         | --header
      counts.h5ad        | --first-id 0
      counts.h5ad        | --encoding UTF-8
      counts.xlsx        | --delimiter tab
      gensim/corpus.mm   | --drop-columns 1
      gensim/corpus.mm   | --triples 1,2,3
      htseq-merged.tsv   | --stop-words none
      htseq-merged.tsv   | --language french
      htseq-merged.tsv   | --max-words 2
      htseq-merged.tsv   | --layer raw
      parse              | --layer raw
      parse              | --sheet one
      thai.txt           | --name-column 1
      thai.txt           | --quote none
      vw-lda.txt         | --tokens whitespace
      vw-lda.txt         | --keep-bookkeeping
      triples-header.tsv | --drop-columns 3 --triples 1,2
      triples-header.tsv | --text-column 3 --triples 1,2
      id-text-stars.csv  | --document-per-line --text-column text
      """)
  void aFlagThatDoesNotApplyIsAnError(String input, String options) {
    Cli result = inspect(input, options);
    assertThat(result.status()).as(result.output()).isEqualTo(2);
    assertThat(result.output()).contains(input, options.split(" ")[0] + " applies to");
  }
}
