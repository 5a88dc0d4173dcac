package sparksvi.internal.fs;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import sparksvi.internal.Notes;

/**
 * Puts a finished draft in its target's place. The old moves aside while the draft is whole, and
 * the draft moves in only once the old is whole again, so one of them is whole at every instant.
 *
 * @param earlier where the old goes, which does not exist yet
 */
record Swap(Path target, Path draft, Path earlier, Configuration conf) {
  /** These tell a reader that a folder is complete, so they leave it first and enter it last. */
  private static final Set<String> MARKERS = Set.of("metadata", "_SUCCESS");

  private static final Comparator<Path> MARKERS_LAST =
      Comparator.comparing((Path entry) -> MARKERS.contains(entry.getName()))
          .thenComparing(Path::getName);

  /** Deletes what is no longer needed. If that fails, nothing is lost. */
  static void discard(Path path, Configuration conf) {
    try {
      Move.delete(path, conf);
    } catch (IOException | RuntimeException e) {
      Notes.warn(Locations.show(path) + " is left over, and can be deleted: " + e.getMessage());
    }
  }

  /**
   * Replaces the target itself, if there is one, or some entries of a folder that stays in place.
   *
   * @param isOld picks those entries by name, or is null for the target itself
   */
  void run(@Nullable Predicate<String> isOld) throws UnplacedException {
    Deque<Move> movedAside = new ArrayDeque<>();
    Deque<Move> movedIn = new ArrayDeque<>();
    try {
      if (isOld == null) {
        if (target.getFileSystem(conf).exists(target)) {
          move(target, earlier, movedAside);
        }
        move(draft, target, movedIn);
      } else {
        moveEntries(isOld, movedAside, movedIn);
      }
    } catch (IOException | RuntimeException | FSError failure) {
      boolean isDraftWhole = undo(movedIn);
      boolean isRestored = isDraftWhole && undo(movedAside);
      if (isRestored) {
        discard(earlier, conf);
      }
      String message =
          "Cannot replace %s: %s. What was to be saved is in %s%s.%s"
              .formatted(
                  Locations.show(target),
                  failure.getMessage(),
                  Locations.show(draft),
                  isDraftWhole ? "" : ", except for any files that were moved already",
                  isRestored || movedAside.isEmpty()
                      ? ""
                      : " What it replaces was moved to " + Locations.show(earlier) + ".");
      throw new UnplacedException(message, failure, isDraftWhole, isRestored);
    }
    discard(earlier, conf);
    discard(draft, conf);
  }

  private void moveEntries(Predicate<String> isOld, Deque<Move> aside, Deque<Move> in)
      throws IOException {
    if (!earlier.getFileSystem(conf).mkdirs(earlier)) {
      throw new IOException(Locations.show(earlier) + " cannot be created");
    }
    for (Path entry : list(target, MARKERS_LAST.reversed())) {
      if (isOld.test(entry.getName())) {
        move(entry, Locations.child(earlier, entry.getName()), aside);
      }
    }
    for (Path entry : list(draft, MARKERS_LAST)) {
      move(entry, Locations.child(target, entry.getName()), in);
    }
  }

  /** Notes a move before it starts, so that it can be undone from wherever it stops. */
  private void move(Path from, Path to, Deque<Move> started) throws IOException {
    Move move = Move.of(from, to, conf);
    started.push(move);
    move.run();
  }

  private static boolean undo(Deque<Move> latestFirst) {
    try {
      for (Move move : latestFirst) {
        move.reversed().run();
      }
      return true;
    } catch (IOException | RuntimeException | FSError e) {
      LoggerFactory.getLogger(Swap.class).info("Cannot undo a move", e);
      return false;
    }
  }

  private List<Path> list(Path folder, Comparator<Path> order) throws IOException {
    return Arrays.stream(folder.getFileSystem(conf).listStatus(folder))
        .map(FileStatus::getPath)
        .sorted(order)
        .toList();
  }
}
