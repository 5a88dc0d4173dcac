package sparksvi.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.BadInputException;
import sparksvi.LocalSpark;

/** Triples from each kind of input, baskets and word:count lines. */
@PropertyDefaults(tries = 6, shrinking = ShrinkingMode.OFF)
@Tag("slow")
class LongTableTest extends ReaderTestBase {
  private record Event(String row, String column, int value) {}

  private static final StructType SCHEMA =
      StructType.fromDDL("plays int, user string, item string");

  /** Cuts each entry, zeros too, into events, and shuffles them. */
  private static List<Event> events(MatrixFiles files, long seed) {
    List<Event> events = new ArrayList<>();
    Random random = new Random(seed);
    for (int row = 0; row < files.values.length; row++) {
      for (int column = 0; column < files.columnNames.size(); column++) {
        int left = (int) files.values[row][column];
        do {
          int part = random.nextBoolean() ? left : random.nextInt(left + 1);
          events.add(
              new Event(files.rowNames.get(row).strip(), files.columnNames.get(column), part));
          left -= part;
        } while (left > 0);
      }
    }
    Collections.shuffle(events, random);
    return events;
  }

  private static Dataset<Row> frame(List<Event> events) {
    return LocalSpark.session()
        .createDataFrame(
            events.stream()
                .map(event -> RowFactory.create(event.value, event.row, event.column))
                .toList(),
            SCHEMA);
  }

  private static MatrixReader triples(MatrixFiles files) {
    return reader()
        .allow(AllowedValues.COUNTS)
        .splitBytes(files.pick(40, 1 << 20))
        .triples("user", "item", "plays");
  }

  private static void assertSums(InputMatrix matrix, MatrixFiles files, List<Event> events) {
    List<String> order = events.stream().map(Event::row).distinct().toList();
    assertThat(rowNames(matrix)).containsExactlyElementsOf(order);
    assertThat(matrix.columnNames().orElseThrow())
        .containsExactlyInAnyOrderElementsOf(files.columnNames);
    assertThat(entries(matrix))
        .isEqualTo(
            order.stream()
                .map(name -> entries(files.values[files.rowNames.indexOf(name)], files.columnNames))
                .toList());
  }

  @Property(tries = 40, seed = "1")
  void delimited(@ForAll long seed, @ForAll boolean header) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    List<Event> events = events(files, seed);
    String separator = files.pick(",", "\t", ";", "|", " ", "::");
    List<String> lines =
        new ArrayList<>(
            header ? List.of(String.join(separator, "plays", "user", "item")) : List.of());
    events.forEach(
        event ->
            lines.add(
                String.join(
                    separator,
                    "" + event.value,
                    MatrixFiles.quote(event.row, false),
                    MatrixFiles.quote(event.column, false))));
    MatrixReader reader =
        header && files.pick(true, false) ? triples(files) : triples(files).triples("2", "3", "1");
    assertSums(reader.read(write("events", files.save(lines))), files, events);
  }

  @Property(seed = "2")
  void jsonLines(@ForAll long seed) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    List<Event> events = events(files, seed);
    InputMatrix matrix =
        triples(files).read(write("events", files.save(frame(events).toJSON().collectAsList())));
    assertThat(matrix.format()).isEqualTo(MatrixFormat.JSON_LINES);
    assertSums(matrix, files, events);
  }

  @Property(tries = 3, seed = "3")
  void parquetAndDataFrames(@ForAll long seed) {
    MatrixFiles files = new MatrixFiles(seed);
    List<Event> events = events(files, seed);
    assertSums(triples(files).read(frame(events)), files, events);
    frame(events).write().parquet(folder + "/events");
    assertSums(triples(files).read(folder + "/events"), files, events);
  }

  @Property(seed = "4")
  void baskets(@ForAll long seed) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    List<Event> events = events(files, seed);
    String separator = files.pick(",", "\t");
    Map<String, String> baskets = new LinkedHashMap<>();
    events.forEach(
        event ->
            baskets.merge(
                MatrixFiles.quote(event.row, true),
                (separator + MatrixFiles.quote(event.column, false)).repeat(event.value),
                String::concat));
    List<String> lines =
        baskets.entrySet().stream().map(basket -> basket.getKey() + basket.getValue()).toList();
    InputMatrix matrix =
        reader()
            .format(MatrixFormat.BASKETS)
            .rowNames(true)
            .splitBytes(files.pick(2000, 1 << 20))
            .read(write("baskets", files.save(lines)));
    assertThat(entries(matrix))
        .isEqualTo(
            Arrays.stream(rowNames(matrix))
                .map(name -> entries(files.values[files.rowNames.indexOf(name)], files.columnNames))
                .toList())
        .hasSameSizeAs(lines);
  }

  @Property(tries = 10, seed = "5")
  void wordCounts(@ForAll long seed) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    List<String> words =
        IntStream.range(0, files.columnNames.size()).mapToObj(column -> "mot_é" + column).toList();
    String opening =
        files.pick("d%d", "d%d |text", "1 'd%d|", "-1 0.5 d%d|words", "d%d |@default_class");
    List<String> lines = new ArrayList<>();
    for (double[] row : files.values) {
      StringBuilder line = new StringBuilder(opening.formatted(lines.size()));
      for (int column = 0; column < row.length; column++) {
        line.append(" " + words.get(column) + (row[column] == 1 ? "" : ":" + (int) row[column]));
      }
      lines.add(line.toString());
    }
    InputMatrix matrix =
        reader().splitBytes(files.pick(100, 1 << 20)).read(write("docs", files.save(lines)));
    assertThat(matrix.format()).isEqualTo(MatrixFormat.WORD_COUNTS);
    assertThat(entries(matrix))
        .isEqualTo(Arrays.stream(files.values).map(row -> entries(row, words)).toList());
    assertThat(rowNames(matrix)).startsWith("d0", "d1");
  }

  @Test
  void furtherNamespacesKeepTheirWordsApart() throws IOException {
    InputMatrix matrix = reader().read(write("docs.vw", "|title fig:2 |body:3 fig plum:2\n"));
    assertThat(entries(matrix))
        .containsExactly(Map.of("fig", 2.0, "body^fig", 3.0, "body^plum", 6.0));
  }

  @Test
  void aFieldIsFoundInAnyCaseUnlessTwoWouldMatch() throws IOException {
    MatrixReader reader = reader().triples("who", "what");
    assertThat(entries(reader.read(write("one.csv", "WHO,What\nann,fig\n"))))
        .containsExactly(Map.of("fig", 1.0));
    assertRefused(reader, write("two.csv", "WHO,What,WHAT\nann,fig,plum\n"), "has 'what'");
  }

  @Test
  void itemsThatLookAlikeStayApartWithANote() throws IOException {
    for (String twin : List.of("Café", "cafe\u0301")) {
      InputMatrix matrix =
          reader().triples("1", "2").read(write("log.csv", "ann,café\nbo," + twin + "\n"));
      assertThat(matrix.columnNames().orElseThrow()).containsExactlyInAnyOrder("café", twin);
      assertThat(matrix.notes()).anyMatch(note -> note.contains(twin + "' and 'café'"));
    }
  }

  @Test
  void theRuleForValuesAppliesToTheSum() throws IOException {
    String path = write("log.csv", "user,item\nann,fig\nbo,fig\nann,fig\nbo,plum\n");
    MatrixReader reader = reader().triples("user", "item").allow(AllowedValues.BINARY);
    assertRefused(reader, path, "row 'ann' repeats 'fig'", "--binarize");
    assertThat(entries(reader.binarize(1).read(path)))
        .containsExactly(Map.of("fig", 1.0), Map.of());
  }

  @Test
  void transposingLimitingAndPruningApply() throws IOException {
    String path =
        write("log.csv", "user,item\nann,fig\nbo,plum\nbo,fig\ncy,fig\ncy,plum\ncy,pear\n");
    assertThat(
            rowNames(reader().triples("1", "2").transpose(true).limit(2).splitBytes(2).read(path)))
        .containsExactly("fig", "plum");
    assertThat(reader().triples("1", "2").limit(2).read(path).columnNames())
        .contains(List.of("fig", "plum"));
    assertThat(reader().triples("1", "2").minRows(2).maxRowFraction(0.7).read(path).columnNames())
        .contains(List.of("plum"));
    assertRefused(
        reader().triples("1", "2").minRows(4), path, "none of its 3 columns", "--min-rows");
    assertThat(
            entries(
                reader()
                    .minRows(2)
                    .maxRowFraction(0.7)
                    .read(write("m.csv", "a,b,c\n1,0,0\n2,5,0\n3,6,7\n"))))
        .containsExactly(Map.of(), Map.of("b", 5.0), Map.of("b", 6.0));
  }

  @Test
  void rowsThatAllStartEarlyAreStillSpreadEvenly() throws IOException {
    String log =
        IntStream.range(0, 8000)
            .mapToObj(event -> "u" + event % 800 + ",i" + event / 800 + "\n")
            .collect(Collectors.joining());
    InputMatrix matrix = reader().triples("1", "2").splitBytes(2000).read(write("log.csv", log));
    assertThat(matrix.rdd().glom().map(List::size).collect())
        .hasSizeGreaterThan(3)
        .allMatch(rows -> rows <= 250);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      user,item,plays/a,x,1/b,y,2/c,z            | line 4: 'c,z' has 2 cells
      user,item,plays/a,x,1/,y,2                 | line 3, column 1 ('user'): the id is empty
      user,item,plays/a,x,1/b,y,often            | line 3, column 3 ('plays'): 'often' is not a number
      user,item,plays/a,x,3.5                    | '3.5' is not a whole number
      user,item,plays/a,x,1/b,y,2/item,user,plays | differs from the first file's
      user,thing,plays/a,x,1                     | The names are 'user', 'thing', 'plays'
      user,item,plays                            | no rows
      {"user":1,"item":2,"plays":3}/{"user":1,"i | line 2: '{"user":1,"i' is not one whole JSON object
      ~~~json/{"user":1}/{"user":2}/~~~          | line 1: '~~~json' is not one whole JSON object
      {"user":1,"item":2,"plays":3}/{"user":1}   | line 2, key 'item': the id is empty
      """)
  void faultsNameTheirPlace(String text, String message) throws IOException {
    String[] parts = text.replace('/', '\n').split("\n(?=item,)");
    for (int part = 0; part < parts.length; part++) {
      write("part-" + part, parts[part]);
    }
    assertRefused(
        reader().allow(AllowedValues.COUNTS).triples("user", "item", "plays"),
        folder.toString(),
        folder.toString(),
        message);
  }

  @Test
  void aDataFramesFaultShowsTheRow() {
    Dataset<Row> frame = frame(List.of(new Event("ann", "fig", 1), new Event("", "fig", 2)));
    assertThatThrownBy(
            () -> reader().allow(AllowedValues.COUNTS).triples("user", "item", "plays").read(frame))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("', fig, 2'", "column 'user'", "empty");
    assertThatThrownBy(() -> reader().read(frame))
        .hasMessageContaining("--triples user,item,plays");
  }
}
