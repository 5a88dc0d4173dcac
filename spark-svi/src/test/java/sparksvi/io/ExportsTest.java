package sparksvi.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.LocalSpark;

/** What surveys, libraries, shops and offices export. In the texts, a tilde is a line break. */
@Tag("slow")
class ExportsTest extends ReaderTestBase {
  private String file(String name, String text) throws IOException {
    return write(name, text.replace('~', '\n'));
  }

  private static String export(String name) {
    return resource("cases/exports/" + name).toString();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Start,Time,Q2~Start Date,Duration,Why?~2024-03-01 09:00,40,ferry~2024-03-02 09:00,41,boat",
        "Who,Q2~Name,Why?~\"{\"\"ImportId\"\":\"\"a\"\"}\",\"{\"\"ImportId\"\":\"\"b\"\"}\"~r,ferry~s,boat",
        "Zeitstempel,Q2~01.03.2024 09:15,ferry~02.03.2024 09:15,boat",
        "Survey of 2024, by post~~id,n,Q2~1,4,ferry~2,5,boat~~Source: own survey"
      })
  void onlyAnswersAreDocuments(String text) throws IOException {
    String position =
        ""
            + text.substring(0, text.indexOf("Q2") + 1)
                .replaceFirst(".*~", "")
                .split(",", -1)
                .length;
    for (String column : List.of("Q2", position)) {
      assertThat(entries(reader().textColumn(column).read(file("a.csv", text))))
          .containsExactly(Map.of("ferry", 1.0), Map.of("boat", 1.0));
    }
  }

  @Test
  void webOfScienceQuotesNothing() throws IOException {
    String path =
        file("savedrecs.txt", "PT\tAU\tTI\tUT~J\tDoe\t\"Tides\tW1\t~J\tRoe\tBees\"\tW2\t~");

    InputMatrix matrix = reader().textColumn("TI").read(path);

    assertThat(entries(matrix)).containsExactly(Map.of("tides", 1.0), Map.of("bees", 1.0));
    assertThat(rowNames(matrix)).containsExactly("W1", "W2");
  }

  @Test
  void aTagThatRepeatsIsAList() throws IOException {
    String ris =
        "Provider: a library~~1.~TY  - JOUR~ID  - a~KW  - salt~marsh~KW  - bees~ER  -~A link~~TY  - BOOK~ID  - b~KW  - bees~";

    assertThat(entries(reader().triples("ID", "KW").read(file("a.ris", ris + "ER  - ~"))))
        .containsExactly(Map.of("salt marsh", 1.0, "bees", 1.0), Map.of("bees", 1.0));
    assertThat(reader().triples("UT", "AU").read(export("wos-tagged.txt")).columnNames())
        .contains(List.of("Doe, J", "Roe, R"));
    assertRefused(reader().textColumn("KW"), file("cut.ris", ris), "line 12", "cut short");
  }

  @Test
  void returnsNetAgainstPurchasesDownToZero() throws IOException {
    String path = file("a.csv", "user,item,n~ann,tea,-2~ann,tea,6~ann,jam,-1~bo,jam,3~Total,,6");

    InputMatrix matrix =
        reader().allow(AllowedValues.COUNTS).triples("user", "item", "n").read(path);

    assertThat(entries(matrix)).containsExactly(Map.of("tea", 4.0), Map.of("jam", 3.0));
    assertNoted(matrix, "less than 0");
  }

  @ParameterizedTest
  @CsvSource({
    "85.0 85 1e+05 1.2345678E7 NA, 85 100000 12345678",
    "250.0 250.00 250.01, 250.0 250.00 250.01",
    "NA DE 1.0, 1.0 DE NA",
    "007 7, 007 7"
  })
  void onlyAFieldOfWholeNumbersHasFloatsAndMissingIds(String ids, String names) throws IOException {
    String path = file("a.csv", "user,item~ann," + ids.replace(" ", "~ann,"));

    assertThat(reader().triples("user", "item").skipEmptyIds(true).read(path).columnNames())
        .contains(List.of(names.split(" ")));
  }

  @Test
  void aModelWhoseNamesAreFloatsStillKnowsItsItems() {
    InputMatrix matrix =
        reader()
            .triples("user", "item", "n")
            .alignTo(3, List.of("85.0", "1.2345678E7", "1.2345679E7"))
            .read(export("float-ids.parquet"));

    assertThat(values(matrix)).isDeepEqualTo(new double[][] {{2, 1, 0}, {0, 3, 1}});
  }

  @Test
  void aCellMayListItemsAsPandasWritesThem() throws IOException {
    String path = file("a.csv", "user,items~ann,\"['tea', \"\"kid's, hot\"\"]\"~bo,[]~cy,['tea']");

    assertThat(entries(reader().triples("user", "items").read(path)))
        .containsExactly(Map.of("tea", 1.0, "kid's, hot", 1.0), Map.of(), Map.of("tea", 1.0));
    assertThat(entries(reader().triples("user", "items").transpose(true).read(path)))
        .containsExactly(Map.of("ann", 1.0, "cy", 1.0), Map.of("ann", 1.0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"item,n~tea,2", "{\"item\": \"tea\", \"n\": 2}"})
  void partitionFoldersAreFieldsOfAnyRecords(String text) throws IOException {
    for (String user : List.of("007", "7", "Zo%C3%AB+1", "__HIVE_DEFAULT_PARTITION__")) {
      file("year=2020/user=" + user + "/part-0", text);
    }
    MatrixReader reader = reader().triples("user", "item", "n");

    assertRefused(reader, folder.toString(), "in its folder user=", "--skip-empty-ids");
    InputMatrix matrix = reader.skipEmptyIds(true).read(folder + "/*/*/part-*");
    assertThat(rowNames(matrix)).containsExactly("007", "7", "Zoë+1");
    assertThat(entries(matrix)).containsOnly(Map.of("tea", 2.0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"delta/*.parquet", "delta/part-00000-b.snappy.parquet", "del*"})
  void noPartOfADeltaTableIsReadAsParquet(String path) {
    assertRefused(reader().triples("user", "item"), export(path), "Delta", "deleted rows");
  }

  @Test
  void aDeltaTableIsFoundInAnyFolderOfAGlob() throws IOException {
    byte[] part = Files.readAllBytes(resource("cases/exports/delta/part-00000-a.snappy.parquet"));
    write("a/part.parquet", part);
    write("b/part.parquet", part);
    file("b/_delta_log/0.json", "{}");

    assertRefused(
        reader().triples("user", "item"), folder + "/*/*.parquet", "Delta", "deleted rows");
  }

  @Test
  void aPartitionIsNoValueOfAPlainTable() throws IOException {
    file("year=2020/part-0.csv", "5,2~3,0");

    assertThat(values(reader().read(folder.toString())))
        .isDeepEqualTo(new double[][] {{5, 2}, {3, 0}});
  }

  @Test
  void aWideFrameIsAPlainTable() {
    Dataset<Row> frame =
        LocalSpark.session()
            .sql(
                "select * from values (7, 1, 2, 3, 2020), (8, 0, 5, 5, 2021) as t(id, `a.b`, c, Total, year)");
    frame.coalesce(1).write().partitionBy("year").parquet(folder + "/wide");
    frame.drop("year").createOrReplaceTempView("wide");

    for (InputMatrix matrix :
        List.of(
            reader().read(folder + "/wide"), reader().format(MatrixFormat.TABLE).read("wide"))) {
      assertThat(entries(matrix)).containsExactly(Map.of("a.b", 1.0, "c", 2.0), Map.of("c", 5.0));
      assertThat(rowNames(matrix)).containsExactly("7", "8");
    }
    assertThat(rowNames(reader().read(export("pandas-wide.parquet"))))
        .containsExactly("north", "south", "east");
    assertRefused(
        reader().format(MatrixFormat.TABLE), "absent", "absent: Spark cannot read a table");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "n,a,b,All~r,5,2,7~s,3,0,3~Grand total,8,2,10",
        "n,Gesamt,a,b~Total,10,8,2~r,7,5,2~s,3,3,0",
        "Table 2,,~,,Thousands~n,a,b~North,,~r,5,2~South,,~s,3,0~Source: a survey,,",
        "Table 2: counts, by site~~n,a,b~r,5,2~s,3,0~~Notes:~1,\"Rounded, and provisional\""
      })
  void titlesTotalsAndFootnotesAreNoData(String text) throws IOException {
    assertThat(entries(reader().read(file("a.csv", text))))
        .containsExactly(Map.of("a", 5.0, "b", 2.0), Map.of("a", 3.0));
  }

  @Test
  void aSumNeedsNoNameIfEnoughRowsShowIt() throws IOException {
    String rows = "day,casual,member,cnt~r,11,2,13~s,30,4,34~t,5,6,11~u,7,18,25~v,9,10,19";

    InputMatrix matrix = reader().read(file("a.csv", rows + "~England,62,40,102"));

    assertThat(List.of(matrix.rows(), (long) matrix.columns())).containsExactly(5L, 2L);
  }

  @Test
  void theWordTotalIsData() throws IOException {
    InputMatrix matrix =
        reader().read(file("a.csv", "w,sum,tea,total~jam,1,2,4~tea,0,3,1~total,1,0,9"));

    assertThat(values(matrix)).isDeepEqualTo(new double[][] {{1, 2, 4}, {0, 3, 1}, {1, 0, 9}});
  }

  @Test
  void aNoteAmongTheRowsOrARowCutShortIsRefused() throws IOException {
    assertRefused(
        reader(), file("a.csv", "n,a,b~r,5,2~~See note 1~s,3,0~t,1,1"), "line 4", "1 cell");
    assertRefused(reader(), file("b.csv", "n,a,b~r,5,2~s,3,0~New Yo"), "line 4", "cut short");
  }

  @ParameterizedTest
  @CsvSource({"2019, 2020", "2024-01-01, 2024-01-02"})
  void aHeaderMayBeYearsOrDates(String first, String second) throws IOException {
    String path = file("a.csv", "Region,%s,%s~r,5,2~s,3,0".formatted(first, second));

    assertThat(reader().read(path).columnNames()).contains(List.of(first, second));
  }

  @Test
  void aCellThatSpellsAMistakenFieldIsNoHeader() throws IOException {
    String path = file("a.csv", "type,body~letter,ferry~review,boat~letter,pier");

    assertRefused(reader().textColumn("review"), path, "The names are 'type', 'body'");
  }

  /** Spark escapes with a backslash unless it is told otherwise. */
  @ParameterizedTest
  @ValueSource(strings = {"\\", "\""})
  void quotesAreEscapedAsSparkOrTheRfcDoesIt(String escape) {
    List<String> ids =
        List.of("say \"hi\"", "5\", or more", "a\\\"\n\"b\", c", "C:\\x, y\\\"", "\"");
    LocalSpark.session()
        .createDataset(ids, Encoders.STRING())
        .selectExpr("value as user", "'tea' as item")
        .coalesce(1)
        .write()
        .options(Map.of("header", "true", "escape", escape))
        .csv(folder + "/log");

    assertThat(rowNames(reader().triples("user", "item").read(folder + "/log")))
        .containsExactlyElementsOf(ids);
  }

  @Test
  void aLargeFileInACodePageIsCutIntoTasksAndAStrayByteIsPlaced() throws IOException {
    Charset japanese = Charset.forName("Shift_JIS");
    String lines = "ann,tea\n".repeat(70) + "表,ソース\n";

    InputMatrix matrix =
        reader()
            .triples("1", "2")
            .encoding(japanese)
            .splitBytes(99)
            .read(write("a.csv", lines.getBytes(japanese)));

    assertThat(entries(matrix)).containsExactly(Map.of("tea", 70.0), Map.of("ソース", 1.0));
    assertRefused(
        reader().triples("1", "2").splitBytes(99),
        folder + "/a.csv",
        "line 71, byte 1: 0x95 is not UTF-8");
  }

  @Test
  void aLoomFileHasCellsAsRows() {
    InputMatrix matrix = reader().read(export("counts.loom"));

    assertThat(entries(matrix).get(1)).isEqualTo(Map.of("ferry", 2.0, "pear", 5.0));
    assertThat(rowNames(matrix)).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource({
    "ARROW1, Feather",
    "$FL2@(#) SPSS, SPSS",
    "<stata_dta>, Stata",
    "RDX3~X~, .RData",
    "SQLite format 3, SQLite",
    "'{\\rtf1 ferry}', RTF",
    "'@article{doe2020,~title = {Tides}}', BibTeX"
  })
  void aFormatThatIsNotReadIsNamed(String start, String name) throws IOException {
    assertRefused(reader(), write("a", start.replace('~', '\n').getBytes(ISO_8859_1)), name);
  }
}
