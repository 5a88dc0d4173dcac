package sparksvi.benchmarks;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.instrument.ClassDefinition;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import sparksvi.io.MatrixReader;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;

/**
 * Makes default fits with some of the library's classes replaced. It is its own Java agent, and
 * swaps them while it runs, since a new JVM for each variant would take longer than its fits.
 *
 * <p>Its argument is a JSON file that lists the fits. For each it prints one JSON object.
 */
public final class AblatedFits {
  private static @Nullable Instrumentation jvm;

  /**
   * One fit.
   *
   * @param classes for each class to replace, its new file
   * @param output for the weights by column, and then each row's shares of each layer, as floats
   */
  public record PlannedFit(
      Map<String, String> classes,
      String input,
      int topics,
      String rowLatents,
      long seed,
      String output) {}

  private AblatedFits() {}

  public static void premain(@Nullable String options, Instrumentation instrumentation) {
    jvm = instrumentation;
  }

  public static void main(String[] args)
      throws IOException, ClassNotFoundException, UnmodifiableClassException {
    SparkSession spark = SparkSession.builder().appName("Ablated fits").getOrCreate();
    PlannedFit[] fits = new ObjectMapper().readValue(Path.of(args[0]).toFile(), PlannedFit[].class);
    // A class that cannot be swapped should fail the run at once.
    for (PlannedFit fit : fits) {
      swap(swap(read(fit.classes())));
    }
    Map<String, Dataset<Row>> inputs = new HashMap<>();
    for (PlannedFit fit : fits) {
      List<ClassDefinition> original = swap(read(fit.classes()));
      run(
          fit,
          inputs.computeIfAbsent(
              fit.input(), path -> new MatrixReader(spark).read(path).dataFrame()));
      swap(original);
    }
    spark.stop();
  }

  private static List<ClassDefinition> read(Map<String, String> files)
      throws IOException, ClassNotFoundException {
    List<ClassDefinition> classes = new ArrayList<>();
    for (Map.Entry<String, String> file : files.entrySet()) {
      classes.add(
          new ClassDefinition(
              Class.forName(file.getKey()), Files.readAllBytes(Path.of(file.getValue()))));
    }
    return classes;
  }

  /** Returns the same classes as the jar has them. */
  private static List<ClassDefinition> swap(List<ClassDefinition> classes)
      throws IOException, ClassNotFoundException, UnmodifiableClassException {
    Objects.requireNonNull(jvm, "Run this by scripts/bench ablation.")
        .redefineClasses(classes.toArray(ClassDefinition[]::new));
    List<ClassDefinition> original = new ArrayList<>();
    for (ClassDefinition changed : classes) {
      original.add(asBuilt(changed.getDefinitionClass()));
    }
    return original;
  }

  private static ClassDefinition asBuilt(Class<?> type) throws IOException {
    try (InputStream file =
        type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
      return new ClassDefinition(type, Objects.requireNonNull(file).readAllBytes());
    }
  }

  private static void run(PlannedFit fit, Dataset<Row> rows) throws IOException {
    SparseGammaDEFModel model =
        new SparseGammaDEF()
            .setK(fit.topics())
            .setRowLatents(fit.rowLatents())
            .setSeed(fit.seed())
            .setUpperDistributionCol("upper")
            .setTopicDistributionCol("topics")
            .fit(rows);
    try (DataOutputStream out =
        new DataOutputStream(
            new BufferedOutputStream(Files.newOutputStream(Path.of(fit.output()))))) {
      write(model.topicsMatrix().transpose().toArray(), out);
      for (Row row : model.transform(rows).select("topics", "upper").collectAsList()) {
        write(row.<Vector>getAs(0).toArray(), out);
        for (Vector layer : row.<Vector>getList(1)) {
          write(layer.toArray(), out);
        }
      }
    }
    var json =
        JsonNodeFactory.instance
            .objectNode()
            .put("seconds", model.summary().fitSeconds())
            .put("elbo", model.summary().elbo());
    var widths = json.putArray("widths");
    for (int width : model.getLayers()) {
      widths.add(width);
    }
    System.out.println(json);
  }

  private static void write(double[] values, DataOutputStream out) throws IOException {
    for (double value : values) {
      out.writeFloat((float) value);
    }
  }
}
