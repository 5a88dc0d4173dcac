package sparksvi.internal.python;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.collections4.ListUtils;
import org.apache.hadoop.conf.Configuration;
import sparksvi.internal.Messages;
import sparksvi.internal.data.NameOverlap;
import sparksvi.internal.data.RawRow;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.data.Schema;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.fitted.ScorerPool;
import sparksvi.internal.format.Folder;
import sparksvi.internal.format.SavedFiles;
import sparksvi.internal.model.Output;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.store.HadoopFolder;

/**
 * Infers rows that Python hands over, on this JVM's cores and with no Spark. They come in files, as
 * the slices of {@link HandedRows} do.
 */
public final class LocalRows {
  /** So that a few hundred rows are shared among the cores. */
  private static final int BLOCK_ROWS = 128;

  private final Fitted model;
  private final ScorerPool scorers;

  public LocalRows(Fitted model) {
    this.model = model;
    scorers = new ScorerPool(model);
  }

  /** Opens a model in a folder of this machine. Only an earlier format needs Hadoop's classes. */
  public static LocalRows load(String folder) {
    try {
      return new LocalRows(SavedFiles.read(new Folder.LocalFolder(Path.of(folder))));
    } catch (IOException | RuntimeException e) {
      return new LocalRows(HadoopFolder.loadModel("file:" + folder, new Configuration()));
    }
  }

  /**
   * Lines a matrix's columns up with the model's. Python has checked its values, missing ones too.
   *
   * @param names a JSON array, which is empty if the columns have none
   * @param firstRows the slice on which to measure what is dropped
   */
  public LinedUp lineUp(int columns, String names, String firstRows, boolean isWhole)
      throws IOException {
    List<RawRow> rows = read(firstRows, columns);
    String scope = isWhole ? "the data" : "the first " + Messages.count(rows.size(), "row");
    NoteBox notes = new NoteBox();
    try {
      RowCheck check =
          model
              .using(model.settings().with(FitSettings.ALLOW_MISSING.name(), true))
              .rowCheck()
              .forModel(
                  Schema.of(columns, List.of(PythonValues.strings(names))),
                  model.schema(),
                  "X",
                  targets -> () -> targets,
                  byName ->
                      NameOverlap.Loss.of(
                          rows.stream().map(byName::keptAndDropped).toList(), scope));
      return new LinedUp(scorers, check, columns, notes.empty());
    } finally {
      notes.empty();
    }
  }

  /** A matrix that suits the model, with the notes of that as a JSON array. */
  public record LinedUp(ScorerPool scorers, RowCheck check, int columns, String notes) {
    /**
     * Replaces a slice's file with one array of an {@link Output} for each row, as {@link
     * NumberFiles}.
     */
    public void infer(String slice, String output, int array) throws IOException {
      List<SparseRow> rows = read(slice, columns).stream().map(check::convert).toList();
      Output wanted = Output.valueOf(output);
      List<double[]> values =
          ListUtils.partition(rows, BLOCK_ROWS).parallelStream()
              .map(block -> scorers.withScorer(scorer -> scorer.read(wanted, scorer.infer(block))))
              .flatMap(List::stream)
              .map(arrays -> arrays[array])
              .toList();
      NumberFiles.writeRows(values, slice);
    }
  }

  private static List<RawRow> read(String slice, int columns) throws IOException {
    return HandedRows.rows(Files.readAllBytes(Path.of(slice)), columns).toList();
  }
}
