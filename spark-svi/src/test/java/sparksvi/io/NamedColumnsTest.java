package sparksvi.io;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static sparksvi.internal.io.records.CellType.ANY;
import static sparksvi.internal.io.records.CellType.ID;
import static sparksvi.internal.io.records.CellType.LEVELS;
import static sparksvi.internal.io.records.CellType.LOGICAL;
import static sparksvi.internal.io.records.CellType.NUMBER;
import static sparksvi.internal.io.records.CellType.TEXT;

import java.io.IOException;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.BadInputException;
import sparksvi.LocalSpark;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.records.CellType;
import sparksvi.internal.io.records.TypedTable;

/** The columns that a formula names are read with their types. */
@Tag("slow")
class NamedColumnsTest extends ReaderTestBase {
  private static final List<String> ROWS =
      List.of(
          "[1.25,007,none]",
          "[null,7,high]",
          "[-250.801,1234567890123456789,null]",
          "[0.0,null,low]");

  /** Reads the columns y, g and x, or as many of them as there are types. */
  private static TypedTable read(MatrixReader reader, String path, CellType... types) {
    Map<String, CellType> columns = new LinkedHashMap<>();
    for (CellType type : types) {
      columns.put(List.of("y", "g", "x").get(columns.size()), type);
    }
    return reader.readColumns(path, List.copyOf(columns.keySet()), header -> columns);
  }

  private static List<String> rows(String path, CellType... types) {
    try (TypedTable table = read(reader(), path, types)) {
      return table.dataFrame().collectAsList().stream().map(Row::toString).toList();
    }
  }

  private String column(String cells) throws IOException {
    return write("column.csv", "y,other\n" + cells.replace(" ", ",a\n") + ",a\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "y,g,x~1.25,007,none~,7,high~-250.801,1234567890123456789,NA~0,,low",
        "\"\",\"x\",\"y\",\"g\"~\"1\",\"none\",1.25,\"007\"~\"2\",\"high\",NA,7~\"3\",NA,-250.801,1234567890123456789~\"4\",\"low\",0,NA",
        "y g x~r1 1.25 007 none~r2 NA 7 high~r3 -250.801 1234567890123456789 NA~r4 0 NA low",
        "Sales in May~y;g;x~1,25;007;none~;7.0;high~-250,801;1234567890123456789;~0;;low~;;",
        "{\"y\":1.25,\"g\":\"007\",\"x\":\"none\"}~{\"g\":7,\"x\":\"high\"}~{\"y\":-250.801,\"g\":1234567890123456789}~{\"y\":0,\"g\":null,\"x\":\"low\"}"
      })
  void everySpellingGivesTheSameCells(String text) throws IOException {
    assertThat(rows(write("a.txt", text.replace('~', '\n').getBytes(UTF_16)), ANY, ID, ANY))
        .isEqualTo(ROWS);
  }

  @Test
  void parquetKeepsItsOwnTypes() {
    String path = folder.resolve("typed").toString();
    LocalSpark.session()
        .sql("select * from values (true, 1234567890123456789, '01'), (null, 7, '1') as t(y, g, x)")
        .coalesce(1)
        .write()
        .parquet(path);

    assertThat(rows(path, ANY, ID, ANY))
        .containsExactly("[true,1234567890123456789,01]", "[null,7,1]");
  }

  @ParameterizedTest
  @CsvSource({
    "TRUE false NA, ANY, LOGICAL",
    "0 low high, ANY, TEXT",
    "10-20% 20-30%, ANY, TEXT",
    "2 10 NA, LEVELS, NUMBER",
    "2 10 none, LEVELS, TEXT",
    "7 007, LEVELS, TEXT",
    "1234567890123456789 1234567890123456788, LEVELS, TEXT"
  })
  void theCellsChooseTheType(String cells, CellType asked, CellType found) throws IOException {
    try (TypedTable table = read(reader(), column(cells), asked)) {
      assertThat(table.types()).containsExactly(found);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1 2 x 3, 4, is not a number",
    "1 . . . 2, 3, is not a number",
    "$5 $6 $7, 2, is not a number",
    "1 Inf, 3, is not finite",
    "true false maybe, 4, is not TRUE or FALSE"
  })
  void aStrayCellIsRefusedWithItsLine(String cells, int line, String fault) throws IOException {
    String path = column(cells);
    assertThatThrownBy(() -> rows(path, ANY))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("line " + line + ", column 1 ('y')", fault);
  }

  @Test
  void cellsBeyondTheFirstRecordsCountToo() throws IOException {
    assertThat(rows(column("NA ".repeat(400) + "1.5"), ANY)).endsWith("[1.5]");
    assertThat(rows(column("1 ".repeat(400) + "more"), LEVELS)).endsWith("[more]");
    String late = column("NA ".repeat(400) + "1 2 x");
    assertThatThrownBy(() -> rows(late, ANY))
        .hasMessageContainingAll("line 404", "'x'", "factor()");
  }

  @Test
  void aTotalAndLabelsThatLookAlikeAreNoted() throws IOException {
    try (TypedTable table = read(reader(), column("north south North. Total"), ID)) {
      assertThat(String.join("\n", table.source().notes()))
          .contains("both 'north' and 'North.'", "has 'Total'");
      assertThat(table.rows()).isEqualTo(4);
    }
  }

  @Test
  void aGivenTypeHoldsWhateverTheCellsSuggest() throws IOException {
    assertThat(rows(write("a.csv", "y,g,x\n1,01,1\n"), NUMBER, TEXT, LOGICAL))
        .containsExactly("[1.0,01,true]");
  }

  @Test
  void anErrorAboutARowGetsItsLineInAnySplit() throws IOException {
    String lines =
        IntStream.range(0, 500).mapToObj(i -> i + ",a\n\n").collect(Collectors.joining());
    try (TypedTable table =
        read(reader().splitBytes(700), write("a.csv", "y,g\n" + lines), ANY, ID)) {
      assertThat(table.dataFrame().collectAsList().get(321).getDouble(0)).isEqualTo(321);
      assertThatThrownBy(
              () ->
                  table.naming(
                      () -> {
                        throw new BadInputException("In row 321, counted from 0, 'g' is odd.");
                      }))
          .hasMessageEndingWith("a.csv, line 644, column 2 ('g'): 'g' is odd.");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1,2~3,4~5,6 | has no header",
        "y,g,y~1,2,3 | 2 columns named 'y'",
        "y,G~1,2 | no column 'g'. The nearest is 'G'",
        "y;g~1,234;a~2,345;b | --decimal",
        "0 1:2 3:4~1 2:1 3:1 | no named columns"
      })
  void aTableThatCannotServeSaysWhy(String text, String message) throws IOException {
    String path = write("a.txt", text.replace('~', '\n'));
    assertThatThrownBy(() -> rows(path, ANY, ID))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void plainDecimalsAreRoundedAsTheJdkRoundsThem() {
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 20_000; i++) {
      String text =
          BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(20))
              .toPlainString();
      assertThat(Numbers.LIKELY_POINT.parse(text)).as(text).isEqualTo(Double.parseDouble(text));
      assertThat(Numbers.COMMA.parse(text.replace('.', ',')))
          .as(text)
          .isEqualTo(Double.parseDouble(text));
    }
  }
}
