package sparksvi.internal.report;

import java.io.Serializable;

/**
 * How a row of the data becomes an upright picture.
 *
 * @param columnMajor whether the row runs down each column of pixels, rather than along each line
 */
public record PixelLayout(int height, int width, boolean columnMajor) implements Serializable {
  /** Returns the column of the data that holds a pixel. */
  int column(int x, int y) {
    return columnMajor ? x * height + y : y * width + x;
  }
}
