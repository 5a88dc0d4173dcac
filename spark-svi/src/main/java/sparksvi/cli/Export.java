package sparksvi.cli;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import scala.Tuple2;
import sparksvi.internal.Json;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.Support;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.spark.MlVectors;
import sparksvi.internal.spark.RowState;
import sparksvi.io.InputMatrix;
import sparksvi.ml.SviModel;

/** {@code --export}: each parameter of each latent as a comma-separated matrix with no header. */
record Export(Outputs outputs, OutputPath folder) {
  static final String HELP =
      "Also write the posterior there, as CSV matrices with no header: w0.shape.csv, z0.mean.csv and so on, with their families in families.json, the priors in priors.json, and any names in row-names.txt and column-names.txt. A mixed model has parameters.csv and group-effects.csv.";

  static final String POSTERIOR = "posterior";

  static Export claim(Outputs outputs, String location) {
    return new Export(
        outputs,
        outputs.claimFolder(
            "--export",
            location,
            "\\w+\\.\\w+\\.csv|(bias|parameters|group-effects)\\.csv|(priors|families)\\.json|(row|column)-names\\.txt"));
  }

  /** A column for {@code transform} to add, so that the rows need not be inferred again. */
  static OutputColumn posteriorColumn() {
    return new OutputColumn(
        DataTypes.createStructField(POSTERIOR, DataTypes.BinaryType, false),
        (scorer, rows) -> {
          List<RowState> states = RowState.of(rows.block(), rows.latents());
          return rows.map(row -> serialized(states.get(row), rows.data().get(row).isUnknown()));
        });
  }

  private static byte[] serialized(RowState state, boolean isUnknown) {
    if (isUnknown) {
      Arrays.stream(state.arrays)
          .flatMap(Arrays::stream)
          .forEach(values -> Arrays.fill(values, Float.NaN));
    }
    return SerializationUtils.serialize(state.arrays);
  }

  /** That column has two parameters for each latent, and as many of the optimizer's averages. */
  static long bytesPerRow(Fitted posterior) {
    return CsvTable.NAME_BYTES
        + 4L
            * Float.BYTES
            * posterior.model().locals().stream().mapToLong(LatentMatrix::size).sum();
  }

  /** Writes the weights, and the latents of the rows that were fitted. */
  void writeFit(SviModel<?> model, InputMatrix matrix) throws IOException {
    Fitted posterior = model.fitted();
    RowCheck check = posterior.rowCheck();
    // A row that the fit skipped has no latents, and so must have no name.
    JavaRDD<MatrixRow> fitted =
        matrix
            .rdd()
            .filter(
                row -> !check.skipsInvalid() || MlVectors.fault(check, row.features(), -1) == null);
    Iterator<RowState> states =
        inOrder(
            Objects.requireNonNull(model.locals())
                .rows()
                .mapToPair(row -> new Tuple2<>(row.id, row)),
            matrix,
            bytesPerRow(posterior));
    write(posterior, matrix, fitted, IteratorUtils.transformedIterator(states, row -> row.arrays));
  }

  /** Writes the weights, and the latents in these rows' {@link #posteriorColumn}. */
  void writeInferred(Fitted posterior, InputMatrix matrix, Dataset<Row> rows, Waves waves)
      throws IOException {
    JavaRDD<byte[]> states = rows.select(POSTERIOR).javaRDD().map(row -> row.getAs(0));
    write(
        posterior,
        matrix,
        matrix.rdd(),
        IteratorUtils.transformedIterator(waves.collect(states), SerializationUtils::deserialize));
  }

  /** Each row is as {@link RowState#arrays}. */
  private void write(
      Fitted posterior, InputMatrix matrix, JavaRDD<MatrixRow> named, Iterator<float[][][]> rows)
      throws IOException {
    folder.write(
        draft -> {
          writeGlobals(draft, posterior.model().globals(), posterior.globals());
          writeLocals(draft, posterior.model().locals(), rows);
          writeJson(new Path(draft, "families.json"), families(posterior));
          writePriors(draft, posterior.model().priors());
          if (matrix.hasRowNames()) {
            writeNames(
                new Path(draft, "row-names.txt"),
                inOrder(
                    SpreadRows.numbered(named.map(MatrixRow::nameOrEmpty)),
                    matrix,
                    CsvTable.NAME_BYTES));
          }
          if (matrix.columnNames().isPresent()) {
            writeNames(new Path(draft, "column-names.txt"), matrix.columnNames().get().iterator());
          }
        });
  }

  private static Map<String, String> families(Fitted posterior) {
    Map<String, String> families = new TreeMap<>();
    Stream.concat(posterior.model().globals().stream(), posterior.model().locals().stream())
        .forEach(latent -> families.put(latent.name(), posterior.method().family(latent).name()));
    return families;
  }

  private static <T> Iterator<T> inOrder(
      JavaPairRDD<Long, T> numbered, InputMatrix matrix, long bytesPerRow) {
    Waves waves = Waves.of(numbered.context(), bytesPerRow);
    return waves.collect(SpreadRows.inOrder(numbered, matrix.rows(), waves.rowsEach()));
  }

  /**
   * Plain text keeps an id such as -7 as it is, where a CSV cell would guard it from spreadsheets.
   */
  private void writeNames(Path file, Iterator<String> names) throws IOException {
    outputs.create(
        file,
        IteratorUtils.transformedIterator(
            names, name -> name.replace('\r', ' ').replace('\n', ' ') + "\n"));
  }

  /** A line is a factor, so the stored groups become columns. */
  private void writeGlobals(Path draft, List<LatentMatrix> latents, LatentState[] states)
      throws IOException {
    for (int global = 0; global < states.length; global++) {
      LatentMatrix latent = latents.get(global);
      for (int parameter = 0; parameter < states[global].parameters.length; parameter++) {
        float[] values = states[global].parameters[parameter];
        Stream<String> lines =
            IntStream.range(0, latent.width())
                .mapToObj(k -> line(values, k, latent.width(), latent.groups()));
        outputs.create(file(draft, latent, parameter), lines.iterator());
      }
    }
  }

  private void writeLocals(Path draft, List<LatentMatrix> latents, Iterator<float[][][]> rows)
      throws IOException {
    List<Writer> files = new ArrayList<>();
    try {
      for (LatentMatrix latent : latents) {
        for (int parameter = 0; parameter < latent.support().parameterCount(); parameter++) {
          files.add(outputs.open(file(draft, latent, parameter)));
        }
      }
      while (rows.hasNext()) {
        float[][][] arrays = rows.next();
        Iterator<Writer> file = files.iterator();
        for (int local = 0; local < arrays.length; local++) {
          LatentMatrix latent = latents.get(local);
          for (int parameter = 0; parameter < latent.support().parameterCount(); parameter++) {
            file.next().write(line(arrays[local][parameter], 0, 1, latent.width()));
          }
        }
      }
    } finally {
      IOUtils.close(files.toArray(Writer[]::new));
    }
  }

  /** A prior of the weights or of the lower layers is a list by layer. Any other stands alone. */
  private void writePriors(Path draft, PriorValues priors) throws IOException {
    if (priors.isEmpty()) {
      return;
    }
    Map<String, Object> json = new TreeMap<>();
    priors
        .byName()
        .forEach(
            (name, layers) -> {
              List<Object> values =
                  layers.stream()
                      .map(
                          units ->
                              units.stream().distinct().count() == 1
                                  ? units.get(0)
                                  : (Object) units)
                      .toList();
              json.put(name, name.matches("(weight|layer).*") ? values : values.get(0));
            });
    writeJson(new Path(draft, "priors.json"), json);
  }

  private void writeJson(Path file, Map<String, ?> json) throws IOException {
    outputs.create(file, List.of(Json.MAPPER.valueToTree(json).toPrettyString(), "\n").iterator());
  }

  private static String line(float[] values, int first, int stride, int count) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < count; i++) {
      line.append(values[first + i * stride]).append(i < count - 1 ? ',' : '\n');
    }
    return line.toString();
  }

  private static Path file(Path draft, LatentMatrix latent, int parameter) {
    if (latent.name().equals("bias") && latent.support() == Support.POINT) {
      return new Path(draft, "bias.csv");
    }
    return new Path(
        draft, latent.name() + "." + latent.support().parameterNames().get(parameter) + ".csv");
  }
}
