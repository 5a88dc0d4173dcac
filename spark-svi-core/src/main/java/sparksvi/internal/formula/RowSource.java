package sparksvi.internal.formula;

import java.io.Serializable;
import java.util.function.Supplier;

/** Rows that can be read several times, in parts, wherever they are. */
public interface RowSource {
  /**
   * Reads the rows once. If a summary refuses a row, the message gains that row's number in front.
   */
  <S extends RowSummary<S>> S summarize(BlankSummary<S> blank);

  /** What is kept of some rows. Its size must not grow with their number. */
  interface RowSummary<S> extends Serializable {
    /** May throw a {@code BadInputException} whose message can follow "In row 7, ". */
    void add(RowCells row);

    /** Takes in the summary of the rows that follow. */
    void merge(S later);
  }

  /** Makes the summary of no rows, in the place where a part is read. */
  interface BlankSummary<S> extends Supplier<S>, Serializable {}
}
