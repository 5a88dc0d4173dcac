package sparksvi.internal.bayes;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import sparksvi.internal.Json;
import sparksvi.internal.format.Folder;
import sparksvi.internal.format.NumpyTables;
import sparksvi.internal.format.NumpyTables.Table;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.language.FieldSlots;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.posterior.Diagnosis;
import sparksvi.internal.posterior.PosteriorDraws;

/**
 * Saves and loads a {@link BayesFit}, as docs/saving.md describes. The JSON has the names of the
 * records' components, and the draws are numbered as {@code Lowering} numbers the coordinates, so a
 * change to either changes the format.
 */
public final class BayesFiles {
  private static final String DESCRIPTION = "posterior.json";
  private static final String DRAWS = "draws.npz";

  private BayesFiles() {}

  /** The model is here as well as among the Params, which a user may set anew. */
  record SavedPosterior(
      ModelGraph model,
      FieldSlots fields,
      Layout layout,
      boolean isPrior,
      int draws,
      int storedCoordinates,
      long seed,
      Diagnosis diagnosis,
      List<GroupTable> groups) {

    List<Table> tables() {
      int lines = isPrior ? 0 : layout.size() - storedCoordinates;
      return List.of(
          new Table("draws", storedCoordinates, draws),
          new Table("lines", lines, 1 + layout.from(0).longestRow()));
    }
  }

  public static void write(Folder folder, BayesFit fit) throws IOException {
    PosteriorDraws draws = fit.draws();
    SavedPosterior saved =
        new SavedPosterior(
            fit.graph(),
            fit.slots(),
            fit.layout(),
            fit.isPrior(),
            draws.count(),
            draws.stored().length,
            draws.seed(),
            fit.diagnosis(),
            fit.groups());
    folder.writeJson(DESCRIPTION, saved);
    NumpyTables.write(folder.create(DRAWS), saved.tables(), List.of(draws.stored(), draws.lines()));
  }

  public static BayesFit read(Folder folder) throws IOException {
    SavedPosterior saved;
    try (InputStream in = folder.open(DESCRIPTION)) {
      saved = Json.MAPPER.readerFor(SavedPosterior.class).readValue(in);
    }
    List<double[][]> tables = NumpyTables.read(folder.open(DRAWS), saved.tables());
    PosteriorDraws draws =
        new PosteriorDraws(
            saved.draws, tables.get(0), tables.get(1), saved.layout.from(0), saved.seed);
    return new BayesFit(
        saved.model,
        saved.fields,
        saved.groups,
        saved.layout,
        saved.isPrior,
        draws,
        saved.diagnosis);
  }
}
