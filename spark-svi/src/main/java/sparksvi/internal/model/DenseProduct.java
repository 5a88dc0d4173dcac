package sparksvi.internal.model;

import static sparksvi.internal.kernel.Kernels.PANEL;

import java.util.Arrays;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Kernels.Slice;
import sparksvi.internal.kernel.Tiles;

/**
 * The gradient of a function of every cell of z w, where z is rows by width and w is stored as
 * columns by width.
 *
 * <p>The product is never held whole. It is formed a strip of columns at a time, handed to a {@link
 * CellFunction}, and multiplied back while it is still in cache. Vectors run along the rows, which
 * are transposed into panels of {@link Kernels#PANEL}. One instance serves one thread.
 */
public final class DenseProduct {
  /** Columns in a strip. */
  public static final int STRIP = 96;

  private static final int PANEL_CELLS = STRIP * PANEL;
  private static final int MAX_PANELS = RowBlock.MAX_ROWS / PANEL;

  /** The most cells that a strip can have. */
  public static final int MAX_CELLS = MAX_PANELS * PANEL_CELLS;

  /** Replaces each cell of a strip with the function's derivative there. */
  public interface CellFunction {
    void differentiate(Strip strip);
  }

  /** Some columns of the product, for every row. Cells beyond them are finite and ignored. */
  public static final class Strip {
    public final float[] cells = new float[MAX_CELLS];
    public int firstColumn;
    public int columns;
    public int rows;

    /** The length of the part of {@link #cells} in use, a whole number of vectors. */
    public int size;

    /** The index in {@link #cells} of a row and a column of the whole product. */
    public int cell(int row, int column) {
      return ((row / PANEL) * columns + column - firstColumn) * PANEL + (row & (PANEL - 1));
    }
  }

  private final Kernels kernels;
  private final float[] weights;
  private final int columns;
  private final int width;
  private final Strip strip = new Strip();

  /** [strip][factor][column in strip]. */
  private final float[] weightsByFactor;

  /** [row panel][factor][row in panel]. */
  private final float[] zByFactor;

  private final float[] zGradientByFactor;

  /** [factor panel][row][factor in panel]. */
  private final float[] zPanels;

  /** [factor panel][column][factor in panel]; made on first use. */
  private float[] weightGradientPanels = Site.UNWANTED;

  public DenseProduct(float[] weights, int columns, int width, Kernels kernels) {
    this.kernels = kernels;
    this.weights = weights;
    this.columns = columns;
    this.width = width;
    zByFactor = new float[MAX_PANELS * width * PANEL];
    zGradientByFactor = new float[zByFactor.length];
    zPanels = new float[Tiles.ceilDiv(width, PANEL) * RowBlock.MAX_ROWS * PANEL];
    weightsByFactor = new float[Tiles.ceilDiv(columns, STRIP) * STRIP * width];
    for (int first = 0; first < columns; first += STRIP) {
      int count = Math.min(STRIP, columns - first);
      transpose(weights, first * width, width, weightsByFactor, first * width, STRIP, count, width);
    }
  }

  /**
   * Adds the gradient with respect to z to {@code zGradient}, unless that is empty.
   *
   * @param forWeights whether to gather the weights' gradient too, for {@link #addWeightGradient}
   */
  public void backpropagate(
      float[] z, int rows, CellFunction link, float[] zGradient, boolean forWeights) {
    int panels = Tiles.ceilDiv(rows, PANEL);
    pack(z, rows, forWeights);
    strip.rows = rows;
    for (int first = 0; first < columns; first += STRIP) {
      strip.firstColumn = first;
      strip.columns = Math.min(STRIP, columns - first);
      strip.size = panels * strip.columns * PANEL;
      Arrays.fill(strip.cells, 0, strip.size, 0);
      for (int panel = 0; panel < panels; panel++) {
        Slice zPanel = new Slice(zByFactor, panel * width * PANEL);
        Slice stripWeights = new Slice(weights, first * width);
        kernels.multiplyAdd(
            stripWeights, width, zPanel, cells(panel), strip.columns, width, rowsIn(panel));
      }
      link.differentiate(strip);
      for (int panel = 0; panel < panels; panel++) {
        if (zGradient.length > 0) {
          gatherZGradient(panel);
        }
        if (forWeights) {
          gatherWeightGradient(panel);
        }
      }
    }
    if (zGradient.length > 0) {
      unpackZGradient(zGradient, rows);
    }
  }

  /** Adds the weights' gradient over all the blocks so far. */
  public void addWeightGradient(float[] out) {
    for (int first = 0; first < width && weightGradientPanels.length > 0; first += PANEL) {
      int count = Math.min(PANEL, width - first);
      for (int column = 0; column < columns; column++) {
        int from = first * columns + column * PANEL;
        int to = column * width + first;
        for (int k = 0; k < count; k++) {
          out[to + k] += weightGradientPanels[from + k];
        }
      }
    }
  }

  private void gatherZGradient(int panel) {
    Slice byFactor = new Slice(weightsByFactor, strip.firstColumn * width);
    Slice sums = new Slice(zGradientByFactor, panel * width * PANEL);
    kernels.multiplyAdd(byFactor, STRIP, cells(panel), sums, width, strip.columns, rowsIn(panel));
  }

  private void gatherWeightGradient(int panel) {
    for (int first = 0; first < width; first += PANEL) {
      Slice z = new Slice(zPanels, first * RowBlock.MAX_ROWS + panel * PANEL * PANEL);
      Slice sums = new Slice(weightGradientPanels, first * columns + strip.firstColumn * PANEL);
      int count = Math.min(PANEL, width - first);
      kernels.multiplyAdd(cells(panel), PANEL, z, sums, strip.columns, rowsIn(panel), count);
    }
  }

  private Slice cells(int panel) {
    return new Slice(strip.cells, panel * strip.columns * PANEL);
  }

  private int rowsIn(int panel) {
    return Math.min(PANEL, strip.rows - panel * PANEL);
  }

  private void pack(float[] z, int rows, boolean forWeights) {
    Arrays.fill(zByFactor, 0);
    Arrays.fill(zGradientByFactor, 0);
    for (int first = 0; first < rows; first += PANEL) {
      int count = Math.min(PANEL, rows - first);
      transpose(z, first * width, width, zByFactor, first * width, PANEL, count, width);
    }
    if (!forWeights) {
      return;
    }
    if (weightGradientPanels.length == 0) {
      weightGradientPanels = new float[Tiles.ceilDiv(width, PANEL) * columns * PANEL];
    }
    for (int first = 0; first < width; first += PANEL) {
      int count = Math.min(PANEL, width - first);
      for (int row = 0; row < rows; row++) {
        int to = first * RowBlock.MAX_ROWS + row * PANEL;
        System.arraycopy(z, row * width + first, zPanels, to, count);
      }
    }
  }

  private void unpackZGradient(float[] out, int rows) {
    for (int row = 0; row < rows; row++) {
      int from = (row / PANEL) * width * PANEL + row % PANEL;
      for (int k = 0; k < width; k++) {
        out[row * width + k] += zGradientByFactor[from + k * PANEL];
      }
    }
  }

  private static void transpose(
      float[] from, int fromAt, int fromStride, float[] to, int toAt, int toStride, int m, int n) {
    for (int j = 0; j < n; j++) {
      for (int i = 0; i < m; i++) {
        to[toAt + j * toStride + i] = from[fromAt + i * fromStride + j];
      }
    }
  }
}
