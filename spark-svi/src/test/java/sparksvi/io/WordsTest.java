package sparksvi.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.LocalSpark;
import sparksvi.faults.Cli;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SviModel;

/** Columns of text, and words in any language. */
@Tag("slow")
class WordsTest extends ReaderTestBase {
  @Property(tries = 16, seed = "1", shrinking = ShrinkingMode.OFF)
  void aColumnOfTextIsReadBack(@ForAll long seed) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    List<String> words =
        IntStream.range(0, files.columnNames.size())
            .mapToObj(i -> "été" + (char) ('a' + i))
            .toList();
    List<Row> records = new ArrayList<>();
    for (double[] row : files.values) {
      StringBuilder text = new StringBuilder("It is the");
      for (int column = 0; column < row.length; column++) {
        for (int i = 0; i < row[column]; i++) {
          text.append(files.pick(" ", ", ", "\n", "; \"", "\n\n")).append(words.get(column));
        }
      }
      records.add(RowFactory.create(2001, text.toString(), files.rowNames.get(records.size())));
    }
    Dataset<Row> frame =
        LocalSpark.session()
            .createDataFrame(records, StructType.fromDDL("year int, text string, id string"));
    String path = folder + "/documents";
    String kind = files.pick(",", ",", ";", "\t", "json", "parquet");
    switch (kind) {
      case "json" -> frame.write().json(path);
      case "parquet" -> frame.write().parquet(path);
      default ->
          frame.write().option("header", true).option("sep", kind).option("escape", "\"").csv(path);
    }
    InputMatrix matrix =
        reader()
            .textColumn(files.pick("text", "2"))
            .splitBytes(files.pick(500, 1 << 20))
            .read(path);
    assertThat(entries(matrix))
        .isEqualTo(Arrays.stream(files.values).map(row -> entries(row, words)).toList());
    assertThat(rowNames(matrix)).containsExactlyElementsOf(files.rowNames);
  }

  @Test
  void aFileWithQuotedLineBreaksIsStillCutIntoTasks() throws IOException {
    String path =
        write("m.csv", "id,text\r\n" + "7,\"fig\r\n8,plum\r\n\"\r\n".repeat(40) + "9\r\n");
    InputMatrix matrix = reader().textColumn("text").splitBytes(100).limit(40).read(path);
    assertThat(entries(matrix)).hasSize(40).containsOnly(Map.of("fig", 1.0, "plum", 1.0));
    assertThat(matrix.rdd().getNumPartitions()).isGreaterThan(4);
    assertRefused(reader().textColumn("text").splitBytes(100), path, "line 122: '9' has 1 cell");
  }

  @ParameterizedTest
  @CsvSource({"thai.txt, ชาวนา", "japanese.txt, トマト", "chinese-segmented.txt, 水稻"})
  void theWordThatTwoLinesShareIsOneColumn(String file, String word) {
    assertThat(entries(reader().read(resource("cases/" + file).toString())))
        .extracting(row -> row.get(word))
        .containsExactly(1.0, null, 1.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      french  | L'homme qu’il voit aujourd'hui, c'est l'Homme | homme homme voit aujourd'hui
      it      | Dell'arte e l'arte                            | arte arte
      turkish | İçin IŞIK İstanbul'da ışık                    | ışık ışık istanbul
      German  | Die Straße, die STRASSE                       | strasse strasse
      thai    | ดื่มน้ำทำงาน                                    | ดื่ม น้ำ ทำงาน
      chinese | 农民种植水稻iPhone价格                           | 农民 种植 水稻 iphone 价格
              | The cat—l'homme’s                             | cat l'homme's
      """)
  void aLanguageHasItsOwnCaseElisionsAndStopWords(String language, String text, String words)
      throws IOException {
    MatrixReader reader = language == null ? reader() : reader().language(language);
    assertThat(entries(reader.read(write("text", text))))
        .containsExactly(
            Arrays.stream(words.split(" "))
                .collect(Collectors.toMap(word -> word, word -> 1.0, Double::sum)));
  }

  @Test
  void pruningComesBeforeTheLimitOnWords() throws IOException {
    String path =
        write("text", "fig fig fig plum pear\nfig plum oak oak oak oak\nfig pear plum\nfig elm");
    assertThat(reader().minRows(2).maxRowFraction(0.75).maxWords(1).read(path).columnNames())
        .contains(List.of("plum"));
  }

  @Test
  void aSavedModelSplitsNewTextAsItsFitDid() throws IOException {
    String path = write("text", "L'homme voit l'arbre\nl'arbre tombe\n");
    Dataset<Row> rows = reader().language("french").read(path).dataFrame();
    new SparseGammaDEF().setLayers(2).setMaxIter(2).fit(rows).save(folder + "/model");
    SviModel<?> model = SviModel.loadAny(folder + "/model");

    String fresh = write("new", "D'homme à l'arbre");
    assertThat(entries(reader().alignTo(model).read(fresh)))
        .containsExactly(Map.of("homme", 1.0, "arbre", 1.0));
    assertRefused(
        reader().alignTo(model).tokens("whitespace"),
        fresh,
        "--tokens words and --language french");
  }

  @Test
  void theCommandsKeepTheWayThroughAFurtherFit() throws IOException {
    String path = write("text", "cd4 il6 cd8\ncd4 cd19\n");
    Cli.ok(
        "fit --model def --layers 2 --max-iter 2 --tokens whitespace --input ? --output ?",
        path,
        folder + "/first");
    Cli.ok(
        "fit --model def --max-iter 2 --initial-model ? --input ? --output ?",
        folder + "/first",
        path,
        folder + "/second");
    assertThat(reader().alignTo(SviModel.loadAny(folder + "/second")).read(path).total())
        .isEqualTo(5);
  }

  @Test
  void aLineOfOnlySeparatorsAddsNoWordToTheNextRow() throws IOException {
    String path = write("lines.txt", "aa bb\n\u001e\naa bb\n");

    assertThat(
            reader().documentPerLine(true).tokens("whitespace").minRows(1).read(path).columnNames())
        .hasValueSatisfying(names -> assertThat(names).containsExactlyInAnyOrder("aa", "bb"));
  }

  /** Release 0.1.0 fitted the model to these lines, and made a column of each of their 20 words. */
  @Test
  void aModelOfTheFirstReleaseKeepsThatReleasesWay() throws IOException {
    String path =
        write(
            "text",
            Files.readString(resource("cases/japanese.txt"))
                + Files.readString(resource("cases/thai.txt"))
                + "l'homme et l'arbre\n");
    SviModel<?> released = SviModel.loadAny(resource("models/v1/text").toString());
    released.save(folder + "/again");
    for (MatrixReader reader :
        List.of(
            reader().alignTo(released), reader().alignTo(SviModel.loadAny(folder + "/again")))) {
      assertThat(entries(reader.read(path)).stream().flatMap(row -> row.keySet().stream()))
          .containsExactlyInAnyOrder(released.vocabulary());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"thai.txt", "japanese.txt"})
  void namesAloneAreMatchedInTodaysWay(String file) {
    String path = resource("cases/" + file).toString();
    InputMatrix fitted = reader().read(path);
    assertThat(
            values(
                reader().alignTo(fitted.columns(), fitted.columnNames().orElseThrow()).read(path)))
        .isDeepEqualTo(values(fitted));
  }
}
