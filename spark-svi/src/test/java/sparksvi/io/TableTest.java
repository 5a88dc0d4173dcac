package sparksvi.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.internal.io.file.Numbers;

/** Delimited text as particular tools write it. In the tables below, a slash is a line break. */
class TableTest extends ReaderTestBase {
  private String table(String text) throws IOException {
    return write("m.csv", text.replace('/', '\n'));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "","a","b"/"r",5,2/"s",3,0           | a b   | r s   |
          "a" "b"/"1" 5 2/"2" 3 0              | a b   | 1 2   |
          "a" "b"/"r\\"x" 5 2/"s\\"" 3 0       | a b   | r"x s" |
          ,a,b/0,5,2/1,3,0                     | a b   | 0 1   |
          ,0,1/0,5,2/1,3,0                     | 0 1   | 0 1   |
          '# a,b/5.0e+00,2.0e+00/3e0,0'        | a b   |       |
          sep=;/a;b/5,0;2,0/3,0;0,0            | a b   |       |
          Title,,/,,/n,a,b/r,5,2/,,/s,3,0      | a b   | r s   | skipped as a title
          ,,a,b/,r,5,2/,s,3,0                  | a b   | r s   |
          a,b/5,2/a,b/3,0                      | a b   |       | repeat the header
          id,a,b/7,5,2/4,3,0                   | a b   | 7 4   | --no-row-names
          id,10,20/7,5,2/4,3,0                 | 10 20 | 7 4   | --no-header
          a,label/5,2/3,0                      | a label |     | --drop-columns
          a,b,n/5,2,r/3,0,s                    | a b   | r s   | taken for row names
          n,a,b,why/r,5,2,x/s,3,0,y            | a b   | r s   | left out
          12:30,5,2/12:45,3,0                  |       | 12:30 12:45 | --header
          5,2,/3,FALSE,                        |       |       | trailing separators
          """)
  void readsLayouts(String text, String columns, String rows, String note) throws IOException {
    InputMatrix matrix = reader().read(table(text));
    assertThat(values(matrix)).isDeepEqualTo(new double[][] {{5, 2}, {3, 0}});
    assertThat(matrix.columnNames().map(names -> String.join(" ", names)).orElse(null))
        .isEqualTo(columns);
    assertThat(matrix.hasRowNames() ? String.join(" ", rowNames(matrix)) : null).isEqualTo(rows);
    if (note == null) {
      assertThat(matrix.notes()).isEmpty();
    } else {
      assertNoted(matrix, note);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          1,2/3,-4            | line 2, column 2: '-4' is negative
          a,b/1,2/0.25,4      | line 3, column 1 ('a'): '0.25' is not a whole number
          1,2/3,0.5           | TF-IDF
          1,2//3,NaN          | line 3, column 2: 'NaN' is a missing value
          1,2,3/4,,6          | line 2, column 2: the cell is empty
          1,2/3,NA            | --missing
          1,2/3,inf           | not a finite number
          1,2,3/4,5,6/7,8     | line 3: '7,8' has 2 cells, but the other rows have 3
          1,2/4,5/7,8,9       | line 3: '7,8,9' has 3 cells
          1,x,3/4,5,6/7,8,9   | line 1, column 2: 'x' is not a number
          x,2,3/4,5,6/7,8,9   | line 1, column 1: 'x' is not a number
          1,2/3,4/"5,6        | line 3: a quote opens and never closes
          1;2/1.000;3         | --decimal
          1,2/"1,000",3       | --decimal
          a,b,c,d/1,2/3,4     | line 1: the header has 4 names, but the rows have 2 cells
          a,b                 | no rows below the header
          /                   | there are no rows
          """)
  void refusesWithThePlaceAndTheValue(String text, String message) throws IOException {
    assertRefused(reader().allow(AllowedValues.COUNTS), table(text), "m.csv", message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          1e3          | LIKELY_POINT | 1000
          1.000        | LIKELY_POINT | 1
          1.000        | COMMA        | 1000
          1,000        | POINT        | 1000
          1,000        | COMMA        | 1
          0,125        | EITHER       | 0.125
          1.234.567    | EITHER       | 1234567
          1.234,5      | EITHER       | 1234.5
          1,234.5      | EITHER       | 1234.5
          1 234        | EITHER       | 1234
          1'234        | EITHER       | 1234
          ="12"        | EITHER       | 12
          1.20000e+01  | EITHER       | 12
          """)
  void readsNumbers(String text, Numbers spelling, double expected) {
    assertThat(spelling.parse(text, 0, text.length())).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"1d|POINT", "0x10|POINT", "1,5|POINT", "1.5|COMMA", "1.2.3|EITHER", "12 34|EITHER"})
  void refusesWhatOnlyLooksLikeANumber(String text, Numbers spelling) {
    assertThat(spelling.parse(text, 0, text.length())).isEqualTo(Numbers.NOT_A_NUMBER);
  }

  @Test
  void flagsSettleWhatWasOnlyNoted() throws IOException {
    String path = table("1,2,3/2,0,1/3,4,1/4,1,1");
    assertNoted(reader().read(path), "--header", "--row-names");
    InputMatrix matrix = reader().header(true).rowNames(true).dropColumns(List.of("3")).read(path);
    assertThat(values(matrix)).isDeepEqualTo(new double[][] {{0}, {4}, {1}});
    assertThat(matrix.notes()).isEmpty();
  }

  @Test
  void missingEntriesBecomeNaNAndSurviveBinarizing() throws IOException {
    InputMatrix matrix = reader().missing(true).binarize(1).read(table("a,b,c/NA,5,/,,/1,NaN,2"));
    assertThat(Arrays.deepToString(values(matrix)))
        .isEqualTo("[[NaN, 1.0, NaN], [NaN, NaN, NaN], [0.0, NaN, 1.0]]");
    assertThat(matrix.missing()).isEqualTo(6);
    assertThat(matrix.total()).isEqualTo(2);
  }

  @Test
  void aLineBreakInANameKeepsTheFileInOnePiece() throws IOException {
    InputMatrix matrix = reader().splitBytes(5).read(table("n,a/\"one/two\",1/three,2"));
    assertThat(rowNames(matrix)).containsExactly("one\ntwo", "three");
  }

  @Test
  void anotherCodePageNeedsItsName() throws IOException {
    Charset cyrillic = Charset.forName("windows-1251");
    String path = write("m.csv", "мир,труд\n1,2\n".getBytes(cyrillic));
    assertRefused(reader(), path, "line 1, byte 1: 0xEC is not UTF-8", "--encoding");
    assertThat(reader().encoding(cyrillic).read(path).columnNames())
        .contains(List.of("мир", "труд"));
  }

  @Test
  void partFilesMustShareTheirHeader() throws IOException {
    write("part-0.csv", "a,b\n1,2\n");
    write("part-1.csv", "a,b\n3,4\n");
    write("_SUCCESS", "");
    assertThat(values(reader().read(folder.toString())))
        .isDeepEqualTo(new double[][] {{1, 2}, {3, 4}});
    write("part-2.csv", "b,a\n5,6\n");
    assertRefused(reader(), folder + "/part-*", "part-2.csv, line 1", "differs");
  }
}
