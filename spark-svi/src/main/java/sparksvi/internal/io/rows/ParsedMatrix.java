package sparksvi.internal.io.rows;

import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import sparksvi.internal.data.NameOverlap;
import sparksvi.internal.data.NameOverlap.Loss;
import sparksvi.internal.data.Schema;

/**
 * A matrix as a format yields it.
 *
 * @param firstId the id that the blocks give the first column
 * @param openEnded whether the file gives no width, so that the schema's is only a lower bound
 * @param isMatchedByName whether the scan's last stage dropped the columns that a model lacks
 */
public record ParsedMatrix(
    Scan scan, Schema schema, int firstId, boolean openEnded, boolean isMatchedByName) {
  public ParsedMatrix(Scan scan, Schema schema) {
    this(scan, schema, 0, false, false);
  }

  public int columns() {
    return schema.size();
  }

  /** Whether these can be the names of the columns, or of those and more if it is open-ended. */
  boolean fits(List<String> names) {
    return openEnded ? names.size() >= columns() : names.size() == columns();
  }

  ParsedMatrix withColumns(int columns, List<String> names) {
    return new ParsedMatrix(
        scan, schema.withColumns(columns, names), firstId, false, isMatchedByName);
  }

  /** Moves column c to {@code targets[c]} among these names, and drops it if that is negative. */
  ParsedMatrix moveColumns(ReadContext source, int[] targets, int columns, List<String> names) {
    Scan moved = scan.copy(source, Long.MAX_VALUE, ArrayUtils.addAll(new int[firstId], targets));
    return new ParsedMatrix(moved, schema.withColumns(columns, names).withImage(0, 0));
  }

  /** Refuses a matrix that hardly matched its model, and notes what any other lost. */
  ParsedMatrix matched(ReadContext source, NameOverlap overlap) {
    Findings found = scan.findings();
    overlap
        .review(new Loss(found.kept, found.dropped, found.unknownRows, "the data"), source.location)
        .ifPresent(source::note);
    return new ParsedMatrix(scan, schema, firstId, openEnded, true);
  }
}
