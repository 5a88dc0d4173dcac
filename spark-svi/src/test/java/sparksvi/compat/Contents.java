package sparksvi.compat;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.ml.CustomModel;
import sparksvi.ml.FactorModel;
import sparksvi.ml.SviModel;
import sparksvi.ml.TracePoint;
import sparksvi.ml.TrainingSummary;
import sparksvi.ml.VariationalAutoencoderModel;

/** Records what a stage holds. */
final class Contents {
  private Contents() {}

  static void params(Facts facts, Params stage) {
    facts.put("class", stage.getClass().getName());
    facts.put("uid", stage.uid());
    for (Param<?> param : stage.params()) {
      if (stage.isDefined(param)) {
        String origin = stage.isSet(param) ? "set to " : "by default ";
        facts.put("Param " + param.name(), origin + Facts.text(stage.getOrDefault(param)));
      }
    }
  }

  /** All that a fit decides, which leaves out its times. */
  static void fit(Facts facts, SviModel<?> model) {
    weights(facts, model);
    facts.put("numFeatures", model.numFeatures());
    facts.put("vocabulary", model.vocabulary());
    facts.put("hasTrainingState", model.hasTrainingState());
    TrainingSummary summary = model.summary();
    facts.put("numRows", summary.numRows());
    facts.put("totalIterations", summary.totalIterations());
    facts.put("converged", summary.converged());
    facts.put("stopReason", summary.stopReason());
    facts.put("elbo", summary.elbo());
    facts.put("objectiveHistory", summary.objectiveHistory());
    facts.put("numPartitions", summary.numPartitions());
    facts.put("batchFraction", summary.batchFraction());
    facts.put("kernels", summary.kernels());
    facts.put("trace iterations", summary.trace().stream().map(TracePoint::iteration).toList());
    facts.put("trace ELBOs", summary.trace().stream().map(TracePoint::elbo).toList());
  }

  static void times(Facts facts, TrainingSummary summary) {
    facts.put("fitSeconds", summary.fitSeconds());
    facts.put("medianStepSeconds", summary.medianStepSeconds());
    facts.put("trace seconds", summary.trace().stream().map(TracePoint::seconds).toList());
  }

  static List<String> points(List<TracePoint> trace) {
    return trace.stream()
        .map(point -> point.iteration() + " " + point.seconds() + " " + point.elbo())
        .toList();
  }

  /**
   * Saves the model and reads the documented tables. No method gives an autoencoder's weights, the
   * optimizer's memory or the training rows' latents.
   */
  static void stored(Facts facts, SparkSession spark, SviModel<?> model) throws IOException {
    Path folder = Files.createTempDirectory("stored").resolve("model");
    model.save(folder.toString());
    Map<String, Map<Integer, String>> arrays =
        Files.exists(folder.resolve("data"))
            ? parquetWeights(spark, folder.resolve("data"))
            : numpyWeights(folder.resolve("weights.npz"));
    arrays.forEach((name, groups) -> facts.put("stored " + name, groups));
    Path locals = folder.resolve("locals");
    if (Files.exists(locals)) {
      List<Row> rows = spark.read().parquet(locals.toString()).collectAsList();
      facts.put(
          "stored locals",
          DigestUtils.sha256Hex(Facts.text(rows.stream().map(Facts::text).sorted().toList())));
    }
  }

  private static Map<String, Map<Integer, String>> parquetWeights(SparkSession spark, Path data) {
    Map<String, Map<Integer, String>> arrays = new TreeMap<>();
    for (Row row : spark.read().parquet(data.toString()).collectAsList()) {
      arrays
          .computeIfAbsent(row.getAs("latent") + "." + row.getAs("array"), name -> new TreeMap<>())
          .put(row.<Integer>getAs("group"), Facts.text(row.getAs("values")));
    }
    return arrays;
  }

  private static Map<String, Map<Integer, String>> numpyWeights(Path file) throws IOException {
    Map<String, Map<Integer, String>> arrays = new TreeMap<>();
    try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(file))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        ByteBuffer bytes = ByteBuffer.wrap(zip.readAllBytes()).order(ByteOrder.LITTLE_ENDIAN);
        String header = new String(bytes.array(), 10, bytes.getShort(8), US_ASCII);
        int width = Integer.parseInt(header.replaceFirst("(?s).*, (\\d+)\\).*", "$1"));
        FloatBuffer values = bytes.position(10 + header.length()).asFloatBuffer();
        Map<Integer, String> groups = new TreeMap<>();
        for (float[] group = new float[width]; values.hasRemaining(); ) {
          values.get(group);
          groups.put(groups.size(), Facts.text(group));
        }
        arrays.put(entry.getName().replace(".npy", ""), groups);
      }
    }
    return arrays;
  }

  private static void weights(Facts facts, SviModel<?> model) {
    if (model instanceof FactorModel<?> factors) {
      for (int layer = 0; layer < factors.numLayers(); layer++) {
        facts.put("weightMeans " + layer, factors.weightMeans(layer));
        facts.put("weightStdDevs " + layer, factors.weightStdDevs(layer));
        facts.put("factorShares " + layer, factors.factorShares(layer));
      }
    } else if (model instanceof CustomModel custom) {
      for (String name : MixedRowModel.GLOBALS) {
        facts.put("globalMeans " + name, custom.globalMeans(name));
        facts.put("globalStdDevs " + name, custom.globalStdDevs(name));
      }
    } else if (model instanceof VariationalAutoencoderModel autoencoder) {
      facts.put("effectiveMaxValue", autoencoder.effectiveMaxValue());
    }
  }
}
