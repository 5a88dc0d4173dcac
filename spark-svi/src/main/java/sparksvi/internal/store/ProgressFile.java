package sparksvi.internal.store;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.FactorUse;
import sparksvi.internal.engine.FitProgress;
import sparksvi.internal.engine.FitProgress.ElboPoint;
import sparksvi.internal.engine.rules.Discards;
import sparksvi.internal.engine.rules.Plateau;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.store.format.FormatVersion;
import sparksvi.internal.store.format.SavedFiles;
import sparksvi.internal.store.format.SavedProgress;
import sparksvi.internal.store.format.SavedProgress.SavedData;
import sparksvi.internal.store.format.SavedProgress.SavedPlateau;
import sparksvi.internal.store.format.SavedProgress.SavedPoint;

/**
 * Translates between a fit's progress and its saved form. When a live class gains a field, this is
 * where it gets its value for the fits that were saved without it.
 */
final class ProgressFile {
  private ProgressFile() {}

  static void write(Path folder, Configuration conf, FitProgress progress) throws IOException {
    Map<String, Object> json =
        Map.of(FormatVersion.KEY, FormatVersion.CURRENT, SavedProgress.KEY, toSaved(progress));
    Storage.writeJson(new Path(folder, SavedFiles.PROGRESS), conf, json);
  }

  static FitProgress read(Path folder, Configuration conf) throws IOException {
    JsonNode json = Storage.readJson(new Path(folder, SavedFiles.PROGRESS), conf);
    FitStore.requireReadable(json, folder);
    if (json.path(FormatVersion.KEY).asInt() == 1
        && json.path(SavedProgress.KEY) instanceof ObjectNode progress) {
      // Format 1 lacks these, and each may be empty.
      progress.putObject("priors");
      List.of("structure", "centres", "emptyColumns").forEach(progress::putArray);
    }
    if (json.path(SavedProgress.KEY) instanceof ObjectNode progress
        && !progress.has("discards")
        && progress.path("plateau") instanceof ObjectNode plateau) {
      // Neither falls nor discards were watched for.
      progress
          .putObject("discards")
          .put("total", 0)
          .put("affectedSteps", 0)
          .put("persistent", false);
      plateau.put("best", "NaN").put("fallen", false);
    }
    if (json.path(SavedProgress.KEY) instanceof ObjectNode progress && !progress.has("streamed")) {
      progress.put("streamed", false);
    }
    if (json.path(FormatVersion.KEY).asInt() < 3
        && json.path(SavedProgress.KEY) instanceof ObjectNode progress) {
      // A fit always ended with its last state, and its input was not watched.
      progress.put("stateStep", progress.path("steps").asInt()).put("inputChanged", false);
    }
    SavedProgress saved =
        Storage.JSON
            .readerFor(SavedProgress.class)
            .with(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
            .readValue(json.path(SavedProgress.KEY));
    return fromSaved(saved);
  }

  private static SavedProgress toSaved(FitProgress from) {
    DataShape data = from.data();
    Plateau plateau = from.plateau();
    Discards discards = from.discards();
    return new SavedProgress(
        new SavedData(
            data.rows(), data.columns(), data.entries(), data.total(), data.fingerprint()),
        from.settings(),
        from.partitions(),
        from.streamed(),
        from.steps(),
        from.stateStep(),
        from.optimizerAge(),
        new SavedPlateau(
            plateau.window(),
            plateau.level(),
            plateau.levelAtCut(),
            plateau.cuts(),
            plateau.stopped(),
            plateau.best(),
            plateau.fallen()),
        new SavedProgress.SavedDiscards(
            discards.total(), discards.affectedSteps(), discards.persistent()),
        from.structure(),
        from.priors().byName(),
        from.batchElbos(),
        from.trace().stream()
            .map(point -> new SavedPoint(point.iteration(), point.seconds(), point.elbo()))
            .toList(),
        from.use().activity(),
        from.use().centres(),
        from.use().emptyColumns(),
        from.elbo(),
        from.seconds(),
        from.medianStepSeconds(),
        from.vector(),
        from.inputChanged());
  }

  private static FitProgress fromSaved(SavedProgress from) {
    SavedData data = from.data();
    SavedPlateau plateau = from.plateau();
    SavedProgress.SavedDiscards discards = from.discards();
    return new FitProgress(
        new DataShape(
            data.rows(), data.columns(), data.entries(), data.total(), data.fingerprint()),
        from.settings(),
        from.partitions(),
        from.streamed(),
        from.steps(),
        from.stateStep(),
        from.optimizerAge(),
        new Plateau(
            plateau.window(),
            plateau.level(),
            plateau.levelAtCut(),
            plateau.cuts(),
            plateau.converged(),
            plateau.best(),
            plateau.fallen()),
        new Discards(discards.total(), discards.affectedSteps(), discards.persistent()),
        from.structure(),
        new PriorValues(from.priors()),
        from.batchElbos(),
        from.trace().stream()
            .map(point -> new ElboPoint(point.iteration(), point.seconds(), point.elbo()))
            .toList(),
        new FactorUse(from.activity(), from.centres(), from.emptyColumns()),
        from.elbo(),
        from.seconds(),
        from.medianStepSeconds(),
        from.vector(),
        from.inputChanged());
  }
}
