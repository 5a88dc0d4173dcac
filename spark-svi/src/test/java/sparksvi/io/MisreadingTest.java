package sparksvi.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.faults.Cli;

/**
 * What only looks like a table of counts is refused with the flag that reads it, and no other is.
 */
@Tag("slow")
class MisreadingTest extends ReaderTestBase {
  /**
   * Writes 200 events. In a line, %1$d is a user, in runs; %2$d an item; %3$d a rating; %4$d a
   * time; %5$d a user at random.
   */
  private String events(String name, String header, String line) throws IOException {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder(header == null ? "" : header + "\n");
    for (int event = 0; event < 200; event++) {
      text.append(
          String.format(
              Locale.ROOT,
              line + "\n",
              1 + event / 15,
              1 + random.nextInt(4000),
              1 + random.nextInt(5),
              900_000_000 + random.nextInt(1 << 28),
              random.nextInt(900)));
    }
    return write(name, text.toString().replace('~', '\t'));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      ratings.dat |                                         | %d::%d::%d::%d                 | --triples 1,2,3
      u.data      |                                         | %5$d~%2$d~%3$d                 | --triples 1,2,3
      plays.txt   |                                         | u%d~song%d~%d                  | --triples 1,2,3
      edges.txt   | `# From~To`                             | %d~%d                          | --triples From,To
      edges.txt   |                                         | %d %d %d                       | --triples 1,2,3
      r.txt       | "site" "taxon" "n"                      | "%4$d" "s%1$d" "t%2$d" %3$d    | --triples site,taxon,n
      kauf.csv    | Kunde;Artikel;Menge                     | %d;%d;%d                       | --triples Kunde,Artikel,Menge
      orders.csv  | order_id,product_id,position,reordered  | %1$d,%2$d,%3$d,%5$d            | --triples order_id,product_id
      log.csv     | timestamp,visitorid,event,itemid        | %4$d,%5$d,view,%2$d            | --triples visitorid,itemid
      films.csv   | user,movie,rating                       | u%d,The Tale of the Sea %d,%d  | --triples user,movie,rating
      sms.txt     |                                         | ham~See you at the pier at %2$d | --text-column 2
      posts.csv   | id,body,likes,shares                    | %2$d,"Rain again, so we stay in",%3$d,%5$d | --text-column body
      zh.csv      | label,review                            | %3$d,农民种植水稻丰收%2$d         | --text-column review
      """)
  void isRefusedWithTheFlagThatReadsIt(String name, String header, String line, String flag)
      throws IOException {
    String path = events(name, header, line);
    assertRefused(reader(), path, name, "Pass " + flag + " to read it");
    assertThat(Cli.ok("inspect --input ? " + flag, path)).contains("firstColumnNames");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      views,likes,comments         | %5$d,%2$d,%3$d                          | 3
      species,seen,heard           | kind%1$d,%3$d,%3$d                      | 2
      date,bikes,cars              | 2020-01-%1$d,%2$d,%5$d                  | 2
      gene,description,s1,s2,s3    | g%4$d,zinc finger protein family,%2$d,%3$d,%5$d | 3
      """)
  void aTableOfCountsIsStillOne(String header, String line, int columns) throws IOException {
    InputMatrix matrix = reader().read(events("m.csv", header, line));
    assertThat(List.of(matrix.rows(), (long) matrix.columns()))
        .containsExactly(200L, (long) columns);
  }

  @Property(tries = 60, seed = "1", shrinking = ShrinkingMode.OFF)
  void aNarrowTableOfRandomCountsIsReadWithoutDoubt(@ForAll long seed) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    Random random = new Random(seed);
    double mean = files.pick(0.5, 3.0, 20.0, 500.0);
    double[][] counts = new double[files.pick(5, 12, 40, 300)][files.pick(2, 3, 4)];
    StringBuilder text = new StringBuilder();
    for (double[] row : counts) {
      Arrays.setAll(row, column -> Math.floor(mean * random.nextExponential()));
      text.append(Arrays.toString(row).replaceAll("[\\[\\] ]", "")).append('\n');
    }
    InputMatrix matrix = reader().read(write("m.csv", text.toString()));
    assertThat(values(matrix)).isDeepEqualTo(counts);
    assertThat(matrix.notes()).noneMatch(note -> note.contains("looks like"));
  }

  @Test
  void aFormatThatIsGivenOverrulesTheGuess() throws IOException {
    InputMatrix matrix =
        reader().format(MatrixFormat.DELIMITED).read(events("m.csv", null, "%d,%d,%d,%d"));
    assertThat(matrix.columns()).isEqualTo(4);
    assertNoted(matrix, "--triples 1,2,3");
  }

  @Test
  void proseWithACommaInEachLineIsNoTable() throws IOException {
    assertThat(
            reader()
                .read(events("prose.txt", null, "On day %2$d, the ferry left the harbor early"))
                .format())
        .isEqualTo(MatrixFormat.TEXT);
  }

  @Test
  void aRowOfUnitsAndAColumnWithNoValuesAreSkipped() throws IOException {
    String table = "site,a,empty,b\n,n,,n\n" + "x,1,NA,2\n".repeat(300);
    InputMatrix matrix = reader().read(write("m.csv", table));
    assertThat(entries(matrix)).hasSize(300).containsOnly(Map.of("a", 1.0, "b", 2.0));
    assertNoted(matrix, "row of units", "no values: column 'empty'");

    String late = write("late.csv", table + "y,1,5,2\n");
    assertRefused(reader(), late, "line 303, column 3 ('empty'): '5'", "--missing");
    assertThat(reader().missing(true).read(late).columns()).isEqualTo(3);
  }
}
