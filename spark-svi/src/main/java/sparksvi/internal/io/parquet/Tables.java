package sparksvi.internal.io.parquet;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import sparksvi.BadInputException;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.ReadContext;

/** What only Spark's own sources can read: a Delta folder, and a table of the catalog. */
public final class Tables {
  private static final String DELTA_LOG = "_delta_log";

  private Tables() {}

  /**
   * Whether the input is a Delta table's folder. A part of one, or several, are refused: only the
   * log knows which of their rows have been deleted.
   */
  public static boolean isDelta(ReadContext source, List<InputFile> files) throws IOException {
    Path given = Locations.qualified(source.location, source.hadoop);
    // A log lies beside the files, or above their partitions.
    List<Path> folders =
        files.stream()
            .filter(
                file ->
                    file.location.endsWith(".parquet")
                        || file.location.contains("/" + DELTA_LOG + "/"))
            .flatMap(file -> foldersAbove(file.path().getParent()))
            .distinct()
            .toList();
    for (Path folder : folders) {
      if (folder.getFileSystem(source.hadoop).exists(Locations.child(folder, DELTA_LOG))) {
        if (!folder.equals(given)) {
          throw source.fault(
              "it has files of the Delta table %s, which may hold deleted rows. Give that folder as the input."
                  .formatted(Locations.show(folder)));
        }
        return true;
      }
    }
    return false;
  }

  private static Stream<Path> foldersAbove(Path folder) {
    return folder.getName().matches("(?s).*=.*|_delta_log|_change_data")
        ? Stream.concat(Stream.of(folder), foldersAbove(folder.getParent()))
        : Stream.of(folder);
  }

  public static FrameRecords open(ReadContext source, InputKind format) {
    try {
      return new FrameRecords(
          source,
          format == InputKind.TABLE
              ? source.session.get().read().table(source.location)
              : source.session.get().read().format("delta").load(source.location));
    } catch (Exception e) { // Scala throws its exceptions without declaring them.
      String reason = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
      String problem =
          format == InputKind.TABLE
              ? "Spark cannot read a table of that name. " + reason
              : reason.contains("DATA_SOURCE_NOT_FOUND")
                  ? "it is a Delta table, and Delta Lake is not on the class path. Add the package io.delta:delta-spark to Spark, or write the table as Parquet."
                  : "Delta Lake cannot read it. " + reason;
      throw new BadInputException(source.location + ": " + problem, e);
    }
  }
}
