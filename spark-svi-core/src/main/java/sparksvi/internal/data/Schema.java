package sparksvi.internal.data;

import java.io.Serializable;
import java.util.List;
import sparksvi.BadInputException;

/**
 * What is known about the data's columns.
 *
 * @param size how many there are, or -1 if the rows must tell
 * @param names one for each, or none
 * @param imageHeight with {@code imageWidth}, the shape of a row as a picture; or 0
 * @param tokenization how text became these columns
 * @param formerNames those that the data came with, if a vocabulary has replaced them; or none
 * @param idsFromZero whether they came from a LIBSVM file whose ids counted from 0
 */
public record Schema(
    int size,
    List<String> names,
    int imageHeight,
    int imageWidth,
    Tokenization tokenization,
    List<String> formerNames,
    boolean idsFromZero)
    implements Serializable {
  public static Schema of(int size, List<String> names) {
    return new Schema(size, names, 0, 0, Tokenization.UNKNOWN, List.of(), false);
  }

  public Schema withTokenization(Tokenization other) {
    return new Schema(size, names, imageHeight, imageWidth, other, formerNames, idsFromZero);
  }

  public Schema withIdsFromZero(boolean value) {
    return new Schema(size, names, imageHeight, imageWidth, tokenization, formerNames, value);
  }

  public Schema withImage(int height, int width) {
    return new Schema(size, names, height, width, tokenization, formerNames, idsFromZero);
  }

  public Schema withSize(int columns) {
    return withColumns(columns, names);
  }

  public Schema withColumns(int columns, List<String> newNames) {
    return new Schema(
        columns, newNames, imageHeight, imageWidth, tokenization, formerNames, idsFromZero);
  }

  /** Replaces the names, unless the vocabulary is empty. */
  public Schema withNames(List<String> vocabulary) {
    if (vocabulary.isEmpty()) {
      return this;
    }
    if (vocabulary.size() != size) {
      throw new BadInputException(
          "The vocabulary has %d words, and the data has %d columns. Give one word for each column."
              .formatted(vocabulary.size(), size));
    }
    List<String> former = formerNames.isEmpty() && !names.equals(vocabulary) ? names : formerNames;
    return new Schema(
        size, List.copyOf(vocabulary), imageHeight, imageWidth, tokenization, former, idsFromZero);
  }

  /** Returns a column's name, or its index if it has none. */
  public String label(int column) {
    return names.isEmpty() || names.get(column).isEmpty()
        ? Integer.toString(column)
        : names.get(column);
  }
}
