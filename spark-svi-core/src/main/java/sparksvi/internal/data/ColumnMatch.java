package sparksvi.internal.data;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;

/**
 * Lines new data's columns up with a model's. The reader, the stages, Python and the command line
 * all decide it here: by name where both sides have names, and otherwise by position.
 *
 * @param targets for each of the data's columns, the model's column or -1
 */
@SuppressWarnings("ArrayRecordComponent") // Matches are never compared.
public record ColumnMatch(int[] targets, NameOverlap overlap) {
  /**
   * Returns the match by name, or nothing if the columns go by position as they are.
   *
   * @param place what to call the data in a message
   * @throws BadInputException if the columns cannot be the model's
   */
  public static Optional<ColumnMatch> of(Schema data, Schema model, String place) {
    List<String> names = data.names();
    if (names.isEmpty() || model.names().isEmpty()) {
      if (data.size() >= 0 && data.size() != model.size()) {
        throw new BadInputException(place + ": it " + widthFault(data.size(), model.size()));
      }
      return Optional.empty();
    }
    if (names.equals(model.names()) || names.equals(model.formerNames())) {
      return Optional.empty();
    }
    if (data.tokenization().contradicts(model.tokenization())) {
      throw new BadInputException(
          place
              + ": its text was split into words in another way than the model's. Read it with MatrixReader's alignTo(model).");
    }
    ColumnMatch current = byName(names, model.names());
    ColumnMatch former = byName(names, model.formerNames());
    return Optional.of(former.overlap.shared() > current.overlap.shared() ? former : current);
  }

  /** Says that data has another width than its model, in words that follow the data's place. */
  public static String widthFault(int width, int modelWidth) {
    return "has %s, but the model has %d. Give it the columns of the fit in their order, or give both sides names, by which columns are matched."
        .formatted(Messages.count(width, "column"), modelWidth);
  }

  /** A name that occurs more than once, as gene symbols do, is matched in order of occurrence. */
  private static ColumnMatch byName(List<String> names, List<String> modelNames) {
    Map<String, Queue<Integer>> places = new HashMap<>();
    for (int column = 0; column < modelNames.size(); column++) {
      places.computeIfAbsent(modelNames.get(column), name -> new ArrayDeque<>(1)).add(column);
    }
    int[] targets = new int[names.size()];
    BitSet present = new BitSet();
    List<String> extra = new ArrayList<>();
    for (int column = 0; column < targets.length; column++) {
      Queue<Integer> free = places.get(names.get(column));
      if (free == null || free.isEmpty()) {
        targets[column] = -1;
        extra.add(names.get(column));
      } else {
        targets[column] = free.remove();
        present.set(targets[column]);
      }
    }
    return new ColumnMatch(
        targets,
        NameOverlap.of(modelNames, present, extra.size(), extra.isEmpty() ? "" : extra.get(0)));
  }
}
