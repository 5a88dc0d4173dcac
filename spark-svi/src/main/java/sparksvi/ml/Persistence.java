package sparksvi.ml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.SparkSession;
import sparksvi.BadInputException;
import sparksvi.internal.engine.FitProgress;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.store.FitStore;
import sparksvi.internal.store.Storage;

/** Saves and loads every stage, in MLlib's layout. docs/saving.md describes the files. */
final class Persistence {
  private static final String METADATA = "metadata/part-00000";
  private static final String COLUMNS = "columns.json";
  private static final String VOCABULARY = "vocabulary.json";
  private static final String INITIAL_MODEL = "initialModel";

  /** Saved class names are looked up here, and never loaded by name. */
  private static final Map<String, Function<String, SviModel<?>>> MODELS =
      Map.of(
          SparseGammaDEFModel.class.getName(), SparseGammaDEFModel::new,
          BetaGammaFactorizationModel.class.getName(), BetaGammaFactorizationModel::new,
          VariationalAutoencoderModel.class.getName(), VariationalAutoencoderModel::new,
          CustomModel.class.getName(), CustomModel::new);

  private Persistence() {}

  static MLWriter writer(Params stage) {
    return new StageWriter(stage);
  }

  /** Reads a stage of this class, which {@code blank} makes from its uid. */
  static <T extends Params> MLReader<T> reader(Class<T> type, Function<String, T> blank) {
    return new StageReader<>(type.getSimpleName(), Map.of(type.getName(), blank));
  }

  static MLReader<SviModel<?>> anyModelReader() {
    return new StageReader<>("spark-svi model", MODELS);
  }

  private static final class StageWriter extends MLWriter {
    private final Params stage;

    StageWriter(Params stage) {
      this.stage = stage;
    }

    /** Spark's own version deletes the earlier model before it writes the new one. */
    @Override
    public void save(String path) throws IOException {
      Path target = new Path(path);
      if (!shouldOverwrite() && target.getFileSystem(conf()).exists(target)) {
        throw new IOException(
            path + " exists already. Use write().overwrite().save(path) to replace it.");
      }
      Storage.replace(target, conf(), draft -> write(stage, draft));
    }

    @Override
    public void saveImpl(String path) {
      try {
        write(stage, new Path(path));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private void write(Params saved, Path folder) throws IOException {
      ObjectNode metadata = Metadata.of(saved, sc().version());
      if (saved instanceof SviModel<?> model) {
        FitStore.write(
            sparkSession(), folder, model.blockModel().globals(), model.fitted().state());
        Storage.writeJson(new Path(folder, COLUMNS), conf(), model.fitted().columns());
      } else if (saved instanceof SviEstimator<?, ?> estimator) {
        Storage.writeJson(new Path(folder, VOCABULARY), conf(), estimator.vocabulary());
        SviModel<?> initial = estimator.initialModel();
        metadata.put("hasInitialModel", initial != null);
        if (initial != null) {
          write(initial, new Path(folder, INITIAL_MODEL));
        }
      }
      Storage.writeJson(new Path(folder, METADATA), conf(), metadata);
    }

    private Configuration conf() {
      return sc().hadoopConfiguration();
    }
  }

  private static final class StageReader<T extends Params> extends MLReader<T> {
    private final String expected;
    private final Map<String, Function<String, T>> kinds;

    StageReader(String expected, Map<String, Function<String, T>> kinds) {
      this.expected = expected;
      this.kinds = kinds;
    }

    @Override
    public T load(String path) {
      Path folder = new Path(path);
      try {
        if (!folder.getFileSystem(conf()).exists(new Path(folder, "metadata"))) {
          throw new BadInputException(
              "%s is not a saved %s: it has no metadata folder. Check the path."
                  .formatted(path, expected));
        }
        return read(folder);
      } catch (BadInputException e) {
        throw e;
      } catch (IOException | RuntimeException e) {
        String reason = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
        throw new BadInputException(
            path + " is damaged: " + reason + ". Restore it from a copy.", e);
      }
    }

    private T read(Path folder) throws IOException {
      Path file = new Path(folder, METADATA);
      if (!file.getFileSystem(conf()).exists(file)) {
        throw new BadInputException(
            "%s is not a saved %s: it has no %s. A pipeline's stages are in its stages folder."
                .formatted(folder, expected, METADATA));
      }
      JsonNode metadata = Storage.readJson(file, conf());
      String className = metadata.required("class").asText();
      Function<String, T> blank = kinds.get(className);
      if (blank == null) {
        throw new BadInputException(
            "%s holds a %s, not a %s. Load it with that class."
                .formatted(folder, className, expected));
      }
      FitStore.requireReadable(metadata, folder);
      T stage = blank.apply(metadata.required("uid").asText());
      Metadata.restoreParams(metadata, stage);
      if (stage instanceof SviModel<?> model) {
        readFit(model, folder);
      } else if (stage instanceof SviEstimator<?, ?> estimator) {
        readExtras(estimator, folder, metadata.required("hasInitialModel").asBoolean());
      }
      return stage;
    }

    private void readFit(SviModel<?> model, Path folder) throws IOException {
      SparkSession spark = sparkSession();
      FitProgress progress = FitStore.readProgress(spark, folder);
      ColumnInfo columns =
          Storage.JSON.treeToValue(
              Storage.readJson(new Path(folder, COLUMNS), conf()), ColumnInfo.class);
      if (columns.size() != progress.data().columns()
          || !List.of(0, columns.size()).contains(columns.names().size())) {
        throw new IOException(COLUMNS + " does not match the weights");
      }
      List<LatentMatrix> globals = model.design().model(progress.data()).globals();
      model.holding(new Fitted(FitStore.read(spark, folder, globals, progress), columns));
    }

    private <M extends SviModel<M>> void readExtras(
        SviEstimator<?, M> estimator, Path folder, boolean hasInitialModel) throws IOException {
      JsonNode words = Storage.readJson(new Path(folder, VOCABULARY), conf());
      estimator.setVocabulary(Storage.JSON.treeToValue(words, String[].class));
      if (hasInitialModel) {
        String className = estimator.blankModel(estimator.uid()).getClass().getName();
        StageReader<M> reader =
            new StageReader<>("initial model", Map.of(className, estimator::blankModel));
        reader.session(sparkSession());
        estimator.setInitialModel(reader.read(new Path(folder, INITIAL_MODEL)));
      }
    }

    private Configuration conf() {
      return sc().hadoopConfiguration();
    }
  }
}
