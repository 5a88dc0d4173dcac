package sparksvi.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.apache.commons.io.FileUtils;
import org.apache.spark.ml.linalg.Vector;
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
import sparksvi.ml.Factor;
import sparksvi.ml.LocalModel;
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
            reader().alignTo(released).tokens("words"),
            reader().alignTo(SviModel.loadAny(folder + "/again")))) {
      assertThat(entries(reader.read(path)).stream().flatMap(row -> row.keySet().stream()))
          .containsExactlyInAnyOrder(released.vocabulary());
    }
  }

  /** Release 0.2.0 fitted the model to these lines, and made a column of each of their 12 words. */
  @Test
  void aModelOfTheSecondReleaseKeepsThatReleasesWay() throws IOException {
    String text = "L'école <br> cd4 covid19 https://t.co/Xy7 Le marché 돈 水稻 snake_case &amp;";
    String path = write("text", text);
    SviModel<?> released = SviModel.loadAny(resource("models/v2/text").toString());
    Cli.ok(
        "fit --model def --max-iter 2 --format text --tokens words --initial-model ? --input ? --output ?",
        resource("models/v2/text"),
        write("twice", text + "\n" + text),
        folder + "/further");
    for (SviModel<?> model : List.of(released, SviModel.loadAny(folder + "/further"))) {
      InputMatrix matrix = reader().alignTo(model).tokens("words").read(path);
      assertThat(entries(matrix).get(0)).containsOnlyKeys(released.vocabulary());
      assertThat(model.toLocal().infer(text).latent())
          .isEqualTo(model.transform(matrix.dataFrame()).first().<Vector>getAs("latent").toArray());
    }
    // A frame that was read with the same settings still goes by its names.
    assertThat(released.transform(reader().language("fr").read(path).dataFrame()).count()).isOne();
  }

  @Test
  void anEarlierModelOfOtherDataKeepsItsWayUnlessFlagsCorrectIt() throws IOException {
    FileUtils.copyDirectory(resource("models/v2/text").toFile(), folder.resolve("model").toFile());
    String columns = Files.readString(folder.resolve("model/columns.json"));
    write("model/columns.json", columns.replace("\"words\"", "\"\"").replace("\"fr\"", "\"\""));
    MatrixReader reader = reader().alignTo(SviModel.loadAny(folder + "/model"));
    String path = write("text", "cd4 case l'école");

    assertThat(entries(reader.read(path)).get(0)).containsOnlyKeys("cd", "case");
    assertThat(entries(reader.language("fr").read(path)).get(0))
        .containsOnlyKeys("cd", "case", "école");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      german     | Er sagte, daß die Straße seit Montag nicht frei ist und dass sie auf Hilfe warten
      spanish    | El puerto está cerrado porque los barcos no pueden salir con una tormenta del norte
      portuguese | O porto está fechado porque os barcos não podem sair com uma tempestade do norte
      italian    | Il porto è chiuso perché le navi non possono uscire con una tempesta dall'est
      french     | L'île est fermée car les bateaux ne sortent pas dans une tempête qui vient de l'est
      dutch      | De haven is dicht omdat het stormt en een schip niet naar zee kan
      danish     | Havnen er lukket, og der kan ikke sejle noget skib ud af den efter stormen
      norwegian  | Havna er stengt, og det kan ikke seile noe skip ut av den etter stormen
      swedish    | Hamnen är stängd och det kan inte segla något skepp från den efter stormen
      turkish    | IŞIK için bir gemi İstanbul'da ama çok rüzgar ile daha yavaş
      """)
  void theLanguageIsFoundFromAllTheRowsAndReadsAsItsFlagDoes(String language, String line)
      throws IOException {
    String path = write("text", "This is all in English\n".repeat(30) + (line + "\n").repeat(90));
    MatrixReader reader = reader().format(MatrixFormat.TEXT).splitBytes(500);
    InputMatrix found = reader.read(path);

    assertNoted(found, "--language " + language);
    InputMatrix given = reader.language(language).read(path);
    assertThat(found.dataFrame().schema()).isEqualTo(given.dataFrame().schema());
    assertThat(values(found)).isDeepEqualTo(values(given));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "They saw Die Hard and Das Boot in Los Angeles, and then read Der Spiegel und so on",
        "DES MET MIT SON CD4 IL6 TP53 EGFR BRCA1 MYC",
        "AL LA MI MA NE DE CO SC TX NY DI DA SU"
      })
  void englishGenesAndCodesHaveNoOtherLanguage(String line) throws IOException {
    assertNoted(
        reader().format(MatrixFormat.TEXT).read(write("text", (line + "\n").repeat(20))),
        "English stop words were left out");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "the of and that was with",
        "der die und dass daß wurde nicht",
        "de la que los según para una"
      })
  void noTopicIsLedByMarkupLinksOrStopWords(String stopWords) throws IOException {
    List<String> noise = new ArrayList<>(List.of(stopWords.split(" ")));
    noise.addAll(List.of("<br /><br />", "&amp;", "https://t.co/Ab1", "<a href='x.html'>"));
    Random random = new Random(1);
    StringBuilder csv = new StringBuilder("text,stars\n");
    for (int row = 0; row < 200; row++) {
      for (int i = 0; i < 30; i++) {
        csv.append(noise.get(random.nextInt(noise.size())));
        csv.append(" w%dx%d ".formatted(row % 2, random.nextInt(12)));
      }
      csv.append(",1\n");
    }
    Cli.ok(
        "fit --model def --layers 2 --max-iter 5 --text-column text --input ? --output ?",
        write("reviews.csv", csv.toString()),
        folder + "/model");

    assertThat(LocalModel.load(folder.resolve("model")).liveFactors(0, 10))
        .hasSize(2)
        .flatExtracting(Factor::label)
        .allMatch(word -> word.matches("w\\dx\\d+"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "said\nLeft\n",
        "said, left",
        "['said', 'left']",
        " | crew words\nsaid | a ferry\n# the crew\nleft # ferry too"
      })
  void aFileOfStopWordsReplacesTheLanguagesOrAddsToThem(String list) throws IOException {
    String path = write("text", "the ferry said left crew");
    String words = write("stop.txt", list);

    assertThat(entries(reader().addStopWords(words).read(path)).get(0))
        .containsOnlyKeys("ferry", "crew");
    assertThat(entries(reader().stopWords(words).read(path)).get(0))
        .containsOnlyKeys("the", "ferry", "crew");
  }

  @Test
  void phrasesAreFoundAndSavedWithTheModel() throws IOException {
    Random random = new Random(1);
    List<String> parts = List.of("New York", "ice cream", "new", "bank of spain", "salt, pepper");
    StringBuilder text = new StringBuilder();
    for (int i = 1; i <= 2000; i++) {
      text.append(i % 4 == 0 ? parts.get(random.nextInt(5)) : "w" + random.nextInt(20));
      text.append(i % 20 == 0 ? "\n" : " ");
    }
    String path = write("text", text + "rare pair\n");
    InputMatrix matrix =
        reader().format(MatrixFormat.TEXT).phrases(true).splitBytes(2000).read(path);
    assertThat(matrix.columnNames().orElseThrow())
        .filteredOn(name -> name.contains("_"))
        .containsExactlyInAnyOrder("new_york", "ice_cream");

    new SparseGammaDEF().setLayers(2).setMaxIter(2).fit(matrix.dataFrame()).save(folder + "/model");
    SviModel<?> model = SviModel.loadAny(folder + "/model");
    String fresh = "New ice cream in NEW YORK";
    InputMatrix aligned = reader().alignTo(model).read(write("new", fresh));
    assertThat(entries(aligned).get(0)).containsOnlyKeys("new", "ice_cream", "new_york");
    assertThat(LocalModel.load(folder.resolve("model")).infer(fresh).latent())
        .isEqualTo(model.transform(aligned.dataFrame()).first().<Vector>getAs("latent").toArray());
    assertThatThrownBy(
            () -> model.transform(reader().format(MatrixFormat.TEXT).read(path).dataFrame()))
        .hasMessageContaining("alignTo(model)");
  }

  @Test
  void givenColumnsGiveThePhrasesOrRefuseTheFlag() throws IOException {
    String path = write("text", "new york is new");
    MatrixReader reader = reader().phrases(true);

    assertThat(entries(reader.vocabulary(write("joined", "new\nnew_york")).read(path)))
        .containsExactly(Map.of("new", 1.0, "new_york", 1.0));
    assertRefused(reader.vocabulary(write("single", "new\nyork")), path, "Leave --phrases out");
    assertRefused(
        reader().phrases(true).alignTo(SviModel.loadAny(resource("models/v2/text").toString())),
        path,
        "the model has no phrases");
  }

  @Test
  void markupMaySpanTheLinesOfADocument() throws IOException {
    String path = write("page.txt", "<style>\np { color: red }\n</style><a\nhref=x>ferry</a>");
    assertThat(entries(reader().format(MatrixFormat.TEXT).documentPerLine(false).read(path)))
        .containsExactly(Map.of("ferry", 1.0));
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
