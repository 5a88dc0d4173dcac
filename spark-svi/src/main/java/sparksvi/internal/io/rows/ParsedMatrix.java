package sparksvi.internal.io.rows;

import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.NameOverlap;
import sparksvi.internal.data.Tokenization;

/**
 * A matrix as a format yields it.
 *
 * @param firstId the id that the blocks give the first column
 * @param openEnded whether the file gives no width, so that {@code columns} is only a lower bound
 * @param isMatchedByName whether the scan's last stage dropped the columns that a model lacks
 */
public record ParsedMatrix(
    Scan scan,
    int columns,
    int firstId,
    boolean openEnded,
    @Nullable List<String> names,
    @Nullable PixelSize imageSize,
    Tokenization tokenization,
    boolean isMatchedByName) {
  public static ParsedMatrix of(Scan scan, int columns, @Nullable List<String> names) {
    return new ParsedMatrix(scan, columns, 0, false, names, null, Tokenization.UNKNOWN, false);
  }

  public static ParsedMatrix ofImages(Scan scan, PixelSize size) {
    return new ParsedMatrix(
        scan, size.height() * size.width(), 0, false, null, size, Tokenization.UNKNOWN, false);
  }

  public ParsedMatrix withTokenization(Tokenization ofText) {
    return new ParsedMatrix(
        scan, columns, firstId, openEnded, names, imageSize, ofText, isMatchedByName);
  }

  ParsedMatrix withColumns(int newColumns, @Nullable List<String> newNames) {
    return new ParsedMatrix(
        scan, newColumns, firstId, false, newNames, imageSize, tokenization, isMatchedByName);
  }

  /** Moves column c to {@code targets[c]} among new columns, and drops it if that is negative. */
  ParsedMatrix moveColumns(
      ReadContext source, int[] targets, int newColumns, @Nullable List<String> newNames) {
    int[] byId = ArrayUtils.addAll(new int[firstId], targets);
    return of(scan.copy(source, Long.MAX_VALUE, byId), newColumns, newNames);
  }

  /** Refuses a matrix that hardly matched its model, and notes what any other lost. */
  public ParsedMatrix matched(ReadContext source, NameOverlap overlap) {
    overlap.review(scan.findings().loss(), source.location).ifPresent(source::note);
    return new ParsedMatrix(
        scan, columns, firstId, openEnded, names, imageSize, tokenization, true);
  }
}
