package sparksvi.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import sparksvi.LocalSpark;

/** Random matrices, written in each format and spelling, must come back the same. */
@PropertyDefaults(tries = 6, shrinking = ShrinkingMode.OFF)
@Tag("slow")
class RoundTripTest extends ReaderTestBase {

  @Property(tries = 40, seed = "1")
  void delimited(@ForAll long seed, @ForAll boolean header, @ForAll boolean named)
      throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    write("m.txt", files.save(files.delimited(header, named)));
    InputMatrix matrix = readBack(files, MatrixFormat.DELIMITED);
    assertThat(matrix.columnNames().orElse(null)).isEqualTo(header ? files.columnNames : null);
    assertThat(matrix.hasRowNames()).isEqualTo(named);
    if (named) {
      assertThat(rowNames(matrix)).containsExactlyElementsOf(files.rowNames);
    }
  }

  @Property(tries = 12, seed = "2")
  void pairs(@ForAll long seed, @ForAll boolean counted) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    List<String> lines = files.pairs(counted);
    write("part-0", files.save(lines.subList(0, 3)));
    write("part-1", "");
    write("part-2", files.save(lines.subList(3, lines.size())));
    readBack(files, counted ? MatrixFormat.LDA_C : MatrixFormat.LIBSVM);
  }

  @Property(seed = "3")
  void uci(@ForAll long seed) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    write("docword.m.txt", files.save(files.uci()));
    write("vocab.m.txt", files.save(files.columnNames));
    assertThat(readBack(files, MatrixFormat.UCI).columnNames()).contains(files.columnNames);
  }

  @Property(seed = "4")
  void matrixMarket(@ForAll long seed, @ForAll boolean array) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    write("m", files.save(array ? files.matrixMarketArray() : files.matrixMarket(false)));
    readBack(files, MatrixFormat.MATRIX_MARKET);
  }

  @Property(tries = 4, seed = "5")
  void tenX(@ForAll long seed, @ForAll boolean version3) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    String suffix = version3 ? ".gz" : "";
    List<String> genes =
        files.columnNames.stream()
            .map(gene -> "ENSG1\t" + gene + (version3 ? "\tGene Expression" : ""))
            .toList();
    write("matrix.mtx" + suffix, files.save(files.matrixMarket(true)));
    write("barcodes.tsv" + suffix, files.save(files.rowNames));
    write(version3 ? "features.tsv.gz" : "genes.tsv", files.save(genes));
    InputMatrix matrix = readBack(files, MatrixFormat.TEN_X);
    assertThat(matrix.columnNames()).contains(files.columnNames);
    assertThat(rowNames(matrix)).containsExactlyElementsOf(files.rowNames);
  }

  @Property(seed = "6")
  void idx(@ForAll long seed) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    write("m", files.maybeGzip(files.idx()));
    readBack(files, MatrixFormat.IDX);
  }

  @Property(tries = 4, seed = "7")
  void images(@ForAll long seed) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    for (int row = 0; row < files.values.length; row++) {
      write("set%d/%02d.png".formatted(row / 5, row), files.png(row));
    }
    write("labels.txt", "not an image");
    InputMatrix matrix = readBack(files, MatrixFormat.IMAGES);
    assertThat(matrix.imageSize()).contains(new ImageSize(1, matrix.columns()));
    assertThat(rowNames(matrix)[1]).isEqualTo("set0/01.png");
  }

  @Property(tries = 1, seed = "8")
  void parquet(@ForAll long seed) {
    MatrixFiles files = new MatrixFiles(seed);
    List<Row> rows = new ArrayList<>();
    for (double[] row : files.values) {
      int[] array = Arrays.stream(row).mapToInt(value -> (int) value).toArray();
      rows.add(RowFactory.create(Vectors.dense(row).compressed(), array));
    }
    StructType schema =
        new StructType()
            .add("features", SQLDataTypes.VectorType())
            .add("counts", DataTypes.createArrayType(DataTypes.IntegerType));
    LocalSpark.session()
        .createDataFrame(rows, schema)
        .write()
        .mode("overwrite")
        .parquet(folder.toString());
    readBack(files, MatrixFormat.PARQUET);
    assertThat(values(reader().featuresColumn("counts").read(folder.toString())))
        .isDeepEqualTo(files.values);
  }

  @Property(tries = 2, seed = "9")
  void text(@ForAll long seed) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    List<String> words =
        IntStream.range(0, files.columnNames.size())
            .mapToObj(i -> "été" + (char) ('a' + i))
            .toList();
    List<String> lines = new ArrayList<>();
    for (double[] row : files.values) {
      StringBuilder line = new StringBuilder("It is the");
      for (int column = 0; column < row.length; column++) {
        String word = files.pick(" été", ", Été", "-ÉTÉ") + (char) ('a' + column);
        line.append(word.repeat((int) row[column]));
      }
      lines.add(line.toString());
    }
    String path = write("documents.txt", files.save(lines));
    InputMatrix matrix = reader().splitBytes(2000).alignTo(words.size(), words).read(path);
    assertThat(values(matrix)).isDeepEqualTo(files.values);
  }

  @Property(seed = "10")
  void transposingSwapsValuesAndNames(@ForAll long seed) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    String path = write("m.csv", files.save(files.delimited(true, true)));
    InputMatrix matrix = reader().splitBytes(40).transpose(true).limit(3).read(path);
    double[][] expected = new double[3][];
    Arrays.setAll(expected, c -> Arrays.stream(files.values).mapToDouble(row -> row[c]).toArray());
    assertThat(values(matrix)).isDeepEqualTo(expected);
    assertThat(matrix.columnNames()).contains(files.rowNames);
    assertThat(rowNames(matrix)).containsExactlyElementsOf(files.columnNames.subList(0, 3));
  }

  /** Reads the folder, whole or in many splits, and all of it or only its first rows. */
  private InputMatrix readBack(MatrixFiles files, MatrixFormat format) {
    MatrixReader reader = reader().allow(AllowedValues.COUNTS).splitBytes(files.pick(200, 1 << 20));
    InputMatrix matrix = reader.read(folder.toString());
    assertThat(matrix.format()).isEqualTo(format);
    assertThat(values(matrix)).isDeepEqualTo(files.values);
    double[] entries = Arrays.stream(files.values).flatMapToDouble(Arrays::stream).toArray();
    assertThat(matrix.total()).isEqualTo(Arrays.stream(entries).sum());
    assertThat(matrix.nonZeros()).isEqualTo(Arrays.stream(entries).filter(x -> x != 0).count());
    if (files.pick(true, false, false)) {
      int limit = files.values.length - 1;
      InputMatrix first =
          reader.limit(limit).alignTo(matrix.columns(), null).read(folder.toString());
      assertThat(values(first)).isDeepEqualTo(Arrays.copyOf(files.values, limit));
      assertThat(first.rows()).isEqualTo(limit);
    }
    return matrix;
  }
}
