package sparksvi.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import sparksvi.LocalSpark;
import sparksvi.Logged;

/** What holds across formats: the DataFrame, names, alignment to a model, and the cache. */
class MatrixReaderTest extends ReaderTestBase {
  @Test
  void theDataFrameCarriesNamesIntoParquetAndBack() throws IOException {
    Dataset<Row> frame = reader().read(write("m.csv", ",a,b\nr,1,2\ns,0,3\n")).dataFrame();
    assertThat(frame.collectAsList())
        .containsExactly(
            RowFactory.create("r", Vectors.dense(1, 2)),
            RowFactory.create("s", Vectors.dense(0, 3)));
    assertThat(AttributeGroup.fromStructField(frame.schema().apply("features")).indexOf("b"))
        .isEqualTo(1);

    frame.write().parquet(folder + "/saved");
    InputMatrix again = reader().read(folder + "/saved");
    assertThat(again.columnNames()).contains(List.of("a", "b"));
    assertThat(rowNames(again)).containsExactly("r", "s");
  }

  @Test
  void namedColumnsAreMatchedToTheModelsByName() throws IOException {
    InputMatrix matrix =
        reader()
            .alignTo(4, List.of("a", "b", "c", "a"))
            .read(write("m.csv", "c,new,a,a\n1,2,3,4\n5,6,0,8\n"));
    assertThat(values(matrix)).isDeepEqualTo(new double[][] {{3, 0, 1, 4}, {0, 0, 5, 8}});
    assertThat(matrix.total()).isEqualTo(21);
    assertNoted(matrix, "Matched 3 columns", "lacks them: 1", "zeros: 1");
    assertRefused(
        reader().alignTo(1, List.of("z")), folder + "/m.csv", "knows none of its 4 columns");
  }

  @Test
  void onlyASparseFileMayFallShortOfTheModel() throws IOException {
    String sparse = write("m.svm", "0 1:1 # first\n0 2:5 # second\n");
    InputMatrix padded = reader().alignTo(3, null).read(sparse);
    assertThat(values(padded)).isDeepEqualTo(new double[][] {{1, 0, 0}, {0, 5, 0}});
    assertThat(rowNames(padded)).containsExactly("first", "second");
    assertRefused(reader().alignTo(1, null), sparse, "2 columns, but the model has 1");
    assertRefused(reader().alignTo(3, null), write("m.csv", "1,0\n0,1\n5,5\n"), "--transpose");
  }

  @Test
  void theFirstIdIsNotedUnlessGiven() throws IOException {
    String path = write("m.svm", "0 1:4\n0 2:5\n");
    assertNoted(reader().read(path), "--first-id 0");
    InputMatrix matrix = reader().firstId(0).read(path);
    assertThat(values(matrix)).isDeepEqualTo(new double[][] {{0, 4, 0}, {0, 0, 5}});
    assertThat(matrix.notes()).isEmpty();
  }

  @Test
  void aVocabularyIsFoundBesideASparseFileAndOrderedByItsIds() throws IOException {
    String path = write("m.svm", "0 1:4\n0 2:5\n");
    write("vocab.txt", "cat 1\nant 0\nelk 2\n");
    assertThat(reader().read(path).columnNames()).contains(List.of("ant", "cat", "elk"));
    assertThat(reader().vocabulary("none").read(path).columns()).isEqualTo(2);
    assertRefused(reader().vocabulary(write("short.txt", "ant\n")), path, "has 1 name");
  }

  @Test
  void aSymmetricPatternIsMirrored() throws IOException {
    String path =
        write("m.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n");
    assertThat(values(reader().read(path))).isDeepEqualTo(new double[][] {{0, 1}, {1, 1}});
  }

  @Test
  void aFolderOfTextHasADocumentAFileAndItsCommonestWordsFirst() throws IOException {
    write("a.txt", "The cat saw\nthe other CAT, didn\u2019t it?");
    write("more/b.txt", "A bee, 12 ants and 猫.");
    InputMatrix matrix = reader().maxWords(4).read(folder.toString());
    assertThat(matrix.columnNames()).contains(List.of("cat", "ants", "bee", "saw"));
    assertThat(values(matrix)).isDeepEqualTo(new double[][] {{2, 0, 0, 1}, {0, 1, 1, 0}});
    assertThat(rowNames(matrix)).containsExactly("a.txt", "more/b.txt");
    assertNoted(matrix, "--document-per-line", "--max-words");
  }

  @Test
  void neitherClosingNorFailingLeavesAnythingCached() throws IOException {
    JavaSparkContext context =
        JavaSparkContext.fromSparkContext(LocalSpark.session().sparkContext());
    // Copied, as holding the RDDs keeps Spark from cleaning them up meanwhile.
    List<?> before = List.copyOf(context.getPersistentRDDs().values());
    InputMatrix matrix = reader().transpose(true).read(write("m.csv", "1,0\n3,4\n"));
    assertThat(context.getPersistentRDDs()).hasSize(before.size() + 1);
    matrix.close();
    assertRefused(reader(), write("bad.csv", "1,0\n3,x\n"), "'x'");
    assertThat(context.getPersistentRDDs()).hasSameSizeAs(before);
    assertThat(values(matrix)).isDeepEqualTo(new double[][] {{1, 3}, {0, 4}});
  }

  @Test
  void notesAreLogged() throws IOException {
    String path = write("text.txt", "harbor ferry boat\n\nferry harbor\n");

    assertThat(Logged.during(() -> reader().maxWords(2).read(path).close()))
        .contains("Only the 2 most frequent words", "Blank lines were skipped");
  }

  @Test
  void aSettingThatDoesNotApplyIsAnError() throws IOException {
    String table = write("table.csv", "1,2\n3,4\n");
    String words = write("words.txt", "ferry\n");

    assertRefused(reader().stopWords("none"), table, "--stop-words applies to raw text");
    assertRefused(reader().firstId(0), table, "--first-id applies to LIBSVM");
    assertRefused(
        reader().vocabulary(words).maxWords(5),
        write("text.txt", "a ferry boat\n"),
        "do not apply");
  }

  @Test
  void aThresholdThatNoValueIsAboveIsRefusedUnlessTheRowsAreAFewNewOnes() throws IOException {
    String few = write("few.csv", "0,1\n1,0\n");
    String many = write("many.csv", "0,1\n1,0\n".repeat(20));

    assertRefused(reader().binarize(127), few, "no value is above 127");
    assertRefused(reader().binarize(127).alignTo(2, null), many, "no value is above 127");
    assertThat(reader().binarize(127).alignTo(2, null).read(few).rows()).isEqualTo(2);
  }
}
