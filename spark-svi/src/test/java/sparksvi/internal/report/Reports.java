package sparksvi.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import sparksvi.LocalSpark;
import sparksvi.cli.Main;
import sparksvi.ml.CustomEstimator;
import sparksvi.model.custom.RowModel;
import sparksvi.model.custom.Sample;
import sparksvi.model.custom.Variable;

/** Small models of each kind and their reports, made in one folder by the command line. */
public record Reports(Path folder) {
  /** Three themes of four words. A document draws on one theme. */
  static final List<String> WORDS =
      List.of(
          "</script><script>document.title='owned'</script>",
          "<img src=x onerror=alert(1)>",
          "<!--<script>",
          "{{script}}$1\\",
          "\"quoted\"",
          "it's",
          "&amp;",
          "Café",
          "中文",
          "主题模型",
          "שלום",
          "😀");

  static final String TITLE = "</title><b>A & B</b>";
  static final int DOCUMENTS = 36;

  /** What a command did. */
  record Result(int status, String out, String err) {}

  /** Rows whose first entry is a shared mean, plus an offset of their own, plus noise. */
  public record Offsets() implements RowModel {
    @Override
    public List<Variable> globals(int columns) {
      return List.of(Variable.normal("mean", 1, 0, 1));
    }

    @Override
    public List<Variable> locals() {
      return List.of(Variable.normal("offset", 1, 0, 1));
    }

    @Override
    public double logJoint(double[] row, List<Sample> locals, List<Sample> globals) {
      double error = row[0] - globals.get(0).values()[0] - locals.get(0).values()[0];
      globals.get(0).gradient()[0] += error;
      locals.get(0).gradient()[0] += error;
      return -error * error / 2;
    }
  }

  /**
   * Writes the pages text, all, pictures, wide and custom, and the notes about wide in wide.log.
   */
  void make() throws IOException {
    LocalSpark.session();
    Files.write(folder.resolve("text.csv"), documents());
    succeed("fit --model def --input @text.csv --output @text --layers 4,3,2 --max-iter 10");
    succeed("report --load @text --input @text.csv --output @text.html --title", TITLE);
    succeed("report --load @text --all --output @all.html");

    // Pictures of 2 x 3, stored by column.
    Files.writeString(folder.resolve("pictures.csv"), "1,1,0,1,NA,0\n0,0,1,0,1,1\n".repeat(30));
    succeed(
        "fit --model beta-gamma --input @pictures.csv --missing --output @pictures --k 2 --max-iter 3");
    succeed(
        "report --load @pictures --input @pictures.csv --missing --output @pictures.html"
            + " --image-size 2x3 --column-major --inference-steps 20");

    Files.writeString(folder.resolve("wide.csv"), ("1,0,".repeat(199) + "2,3\n").repeat(3));
    succeed("fit --model def --input @wide.csv --output @wide --layers 1400 --max-iter 1");
    Files.writeString(
        folder.resolve("wide.log"), succeed("report --load @wide --output @wide.html").err());

    Dataset<Row> rows =
        LocalSpark.session()
            .createDataFrame(
                List.of(
                    RowFactory.create(Vectors.dense(1, 0)), RowFactory.create(Vectors.dense(2, 0))),
                new StructType().add("features", SQLDataTypes.VectorType()));
    new CustomEstimator()
        .setRowModel(new Offsets())
        .setMaxIter(1)
        .fit(rows)
        .save(folder.resolve("custom").toString());
    succeed("report --load @custom --output @custom.html --image-size 1x2");
  }

  /** Runs a command, in which {@code @name} is a path in the folder. */
  Result run(String line, String... more) {
    String[] args =
        Stream.concat(Arrays.stream(line.split(" ")), Arrays.stream(more))
            .map(arg -> arg.startsWith("@") ? folder.resolve(arg.substring(1)).toString() : arg)
            .toArray(String[]::new);
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status = Main.run(args, new PrintWriter(out), new PrintWriter(err));
    return new Result(status, out.toString(), err.toString());
  }

  Result succeed(String line, String... more) {
    Result result = run(line, more);
    assertThat(result.status()).as(result.err()).isZero();
    return result;
  }

  Path page(String name) {
    return folder.resolve(name + ".html");
  }

  JsonNode data(String name) throws IOException {
    String html = Files.readString(page(name));
    return new ObjectMapper()
        .readTree(StringUtils.substringBetween(html, "id=\"data\">", "</script>"));
  }

  static String rowName(int row) {
    return "<b>文件</b> '" + row + "'";
  }

  private static List<String> documents() {
    Random random = new Random(1);
    List<String> lines = new ArrayList<>();
    lines.add(
        WORDS.stream()
            .map(word -> '"' + word.replace("\"", "\"\"") + '"')
            .collect(Collectors.joining(",", "name,", "")));
    for (int row = 0; row < DOCUMENTS; row++) {
      int theme = row % 3;
      lines.add(
          IntStream.range(0, WORDS.size())
              .mapToObj(word -> Integer.toString(word / 4 == theme ? 5 + random.nextInt(20) : 0))
              .collect(Collectors.joining(",", rowName(row) + ",", "")));
    }
    return lines;
  }
}
