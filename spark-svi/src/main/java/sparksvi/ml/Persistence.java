package sparksvi.ml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Json;
import sparksvi.internal.bayes.BayesFiles;
import sparksvi.internal.format.SavedFiles;
import sparksvi.internal.fs.LazySpark;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.mixed.MixedFit;
import sparksvi.internal.settings.Settings;
import sparksvi.internal.spark.LocalStates;
import sparksvi.internal.store.HadoopFolder;
import sparksvi.internal.store.LocalsFile;

/** Saves and loads every stage, in MLlib's layout. docs/saving.md describes the files. */
final class Persistence {
  private static final String VOCABULARY = "vocabulary.json";
  private static final String INITIAL_MODEL = "initialModel";

  private Persistence() {}

  static MLWriter writer(Params stage) {
    return new StageWriter(stage, null);
  }

  static MLWriter writer(Params stage, LazySpark spark) {
    return new StageWriter(stage, spark);
  }

  /** Reads a stage of this class, which {@code blank} makes from its uid. */
  static <T extends Params> MLReader<T> reader(Class<T> type, Function<String, T> blank) {
    return new StageReader<>(type.getSimpleName(), Map.of(type.getName(), blank));
  }

  static SviModel<?> loadAny(String path) {
    Map<String, Function<String, SviModel<?>>> models = new HashMap<>();
    SavedFiles.kinds().forEach((name, kind) -> models.put(name, uid -> SviModel.blank(kind, uid)));
    return new StageReader<>("spark-svi model", models).load(path);
  }

  /** Whatever Hadoop's default file system is. */
  private static Path onThisMachine(String path) {
    return new Path(new File(path).toURI());
  }

  private static final class StageWriter extends MLWriter {
    private final Params stage;

    /** Null for the writer's own session. */
    private final @Nullable LazySpark given;

    StageWriter(Params stage, @Nullable LazySpark given) {
      this.stage = stage;
      this.given = given;
    }

    /** Spark's own version deletes the earlier model before it writes the new one. */
    @Override
    public void save(String path) throws IOException {
      Configuration conf = conf();
      Path target = Locations.qualified(path, conf);
      if (!shouldOverwrite() && target.getFileSystem(conf).exists(target)) {
        throw new IOException(
            path + " exists already. Use write().overwrite().save(path) to replace it.");
      }
      OutputPath.folder(target, conf, name -> true).write(draft -> write(stage, draft));
    }

    /**
     * A Connect server keeps a copy of each model on its own disk. The executors, which hold any
     * training state, cannot write there.
     */
    @Override
    public void saveToLocal(String path) throws IOException {
      Params posterior = stage instanceof SviModel<?> model ? model.withoutTrainingState() : stage;
      write(posterior, onThisMachine(path));
    }

    @Override
    public void saveImpl(String path) {
      try {
        write(stage, Locations.qualified(path, conf()));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private void write(Params saved, Path path) throws IOException {
      HadoopFolder folder = new HadoopFolder(path, conf());
      Settings settings =
          saved instanceof SviModel<?> model
              ? model.fitted().settings()
              : StageParams.settings(saved);
      ObjectNode metadata =
          SavedFiles.metadata(
              saved.getClass().getName(), saved.uid(), settings, spark().context().version());
      if (saved instanceof SviModel<?> model) {
        SavedFiles.write(folder, model.fitted());
        LocalStates locals = model.locals();
        if (locals != null) {
          LocalsFile.write(spark().session().get(), folder, locals);
        }
      } else if (saved instanceof SviEstimator<?, ?> estimator) {
        folder.writeJson(VOCABULARY, estimator.vocabulary);
        SviModel<?> initial = estimator.initialModel;
        metadata.put("hasInitialModel", initial != null);
        if (initial != null) {
          write(initial, new Path(path, INITIAL_MODEL));
        }
      } else if (saved instanceof VectorizerModel<?> vectorizer) {
        SavedFiles.writeColumns(folder, vectorizer.columns);
      } else if (saved instanceof BayesianModel model) {
        BayesFiles.write(folder, model.fit());
      } else if (saved instanceof FittedMixedModel model) {
        model.mixedFit().write(folder);
      }
      folder.writeJson(SavedFiles.METADATA, metadata);
    }

    private Configuration conf() {
      return spark().hadoop().get();
    }

    private LazySpark spark() {
      return given == null ? LazySpark.of(sparkSession()) : given;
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
      return HadoopFolder.load(path, Locations.settings(sparkSession()), expected, this::read);
    }

    @Override
    public T loadFromLocal(String path) {
      return load(onThisMachine(path).toString());
    }

    private T read(HadoopFolder folder) throws IOException {
      JsonNode metadata = SavedFiles.readMetadata(folder, expected, kinds.keySet());
      T stage =
          Objects.requireNonNull(kinds.get(metadata.get("class").asText()))
              .apply(metadata.required("uid").asText());
      if (stage instanceof SviModel<?> model) {
        model.holding(SavedFiles.read(folder, metadata), LocalsFile.read(sparkSession(), folder));
        return stage;
      }
      if (stage instanceof SviEstimator<?, ?> estimator) {
        readExtras(estimator, folder, metadata.required("hasInitialModel").asBoolean());
      } else if (stage instanceof BayesianModel model) {
        model.holding(BayesFiles.read(folder));
      } else if (stage instanceof FittedMixedModel model) {
        model.holding(MixedFit.read(folder));
      } else if (stage instanceof VectorizerModel<?> vectorizer) {
        vectorizer.columns = SavedFiles.readColumns(folder, metadata);
        if (vectorizer.columns.size() != vectorizer.columns.names().size()) {
          throw new IOException(SavedFiles.COLUMNS + " does not name each column");
        }
      }
      return StageParams.apply(StageParams.table(stage).readFrom(metadata), stage);
    }

    private <M extends SviModel<M>> void readExtras(
        SviEstimator<?, M> estimator, HadoopFolder folder, boolean hasInitialModel)
        throws IOException {
      JsonNode words = folder.readJson(VOCABULARY);
      estimator.setVocabulary(Json.MAPPER.treeToValue(words, String[].class));
      if (hasInitialModel) {
        Function<String, M> blank = uid -> SviModel.blank(estimator.kind, uid);
        StageReader<M> reader =
            new StageReader<>("initial model", Map.of(estimator.kind.className, blank));
        reader.session(sparkSession());
        estimator.setInitialModel(reader.read(folder.child(INITIAL_MODEL)));
      }
    }
  }
}
