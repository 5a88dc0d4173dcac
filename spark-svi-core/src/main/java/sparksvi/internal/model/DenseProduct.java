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

    private int panels() {
      return Tiles.ceilDiv(rows, PANEL);
    }

    private Slice panel(int panel) {
      return new Slice(cells, panel * columns * PANEL);
    }

    private int rowsIn(int panel) {
      return Math.min(PANEL, rows - panel * PANEL);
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

  private boolean gathersForWeights;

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
    load(z, rows, forWeights);
    for (int first = 0; first < columns; first += STRIP) {
      link.differentiate(multiply(first));
      pullBack(strip, zGradient.length > 0);
    }
    if (zGradient.length > 0) {
      addZGradient(zGradient);
    }
  }

  /**
   * Begins on another z. This and the next three methods are the parts of {@link #backpropagate},
   * for a function of several products' cells.
   */
  public void load(float[] z, int rows, boolean forWeights) {
    strip.rows = rows;
    gathersForWeights = forWeights;
    Arrays.fill(zByFactor, 0);
    Arrays.fill(zGradientByFactor, 0);
    for (int first = 0; first < rows; first += PANEL) {
      int count = Math.min(PANEL, rows - first);
      transpose(z, first * width, width, zByFactor, first * width, PANEL, count, width);
    }
    if (forWeights) {
      loadPanels(z, rows);
    }
  }

  /** Returns the strip from a multiple of {@link #STRIP} on, which lasts until the next call. */
  public Strip multiply(int firstColumn) {
    strip.firstColumn = firstColumn;
    strip.columns = Math.min(STRIP, columns - firstColumn);
    strip.size = strip.panels() * strip.columns * PANEL;
    Arrays.fill(strip.cells, 0, strip.size, 0);
    Slice stripWeights = new Slice(weights, firstColumn * width);
    for (int panel = 0; panel < strip.panels(); panel++) {
      Slice z = new Slice(zByFactor, panel * width * PANEL);
      kernels.multiplyAdd(
          stripWeights, width, z, strip.panel(panel), strip.columns, width, strip.rowsIn(panel));
    }
    return strip;
  }

  /** Gathers the gradients from a strip of derivatives, which may be another product's. */
  public void pullBack(Strip derivatives, boolean forZ) {
    for (int panel = 0; panel < derivatives.panels(); panel++) {
      if (forZ) {
        gatherZGradient(derivatives, panel);
      }
      if (gathersForWeights) {
        gatherWeightGradient(derivatives, panel);
      }
    }
  }

  /** Adds z's gradient over the strips since it was loaded. */
  public void addZGradient(float[] out) {
    for (int row = 0; row < strip.rows; row++) {
      int from = (row / PANEL) * width * PANEL + row % PANEL;
      for (int k = 0; k < width; k++) {
        out[row * width + k] += zGradientByFactor[from + k * PANEL];
      }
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

  private void gatherZGradient(Strip from, int panel) {
    Slice byFactor = new Slice(weightsByFactor, from.firstColumn * width);
    Slice sums = new Slice(zGradientByFactor, panel * width * PANEL);
    kernels.multiplyAdd(
        byFactor, STRIP, from.panel(panel), sums, width, from.columns, from.rowsIn(panel));
  }

  private void gatherWeightGradient(Strip from, int panel) {
    for (int first = 0; first < width; first += PANEL) {
      Slice z = new Slice(zPanels, first * RowBlock.MAX_ROWS + panel * PANEL * PANEL);
      Slice sums = new Slice(weightGradientPanels, first * columns + from.firstColumn * PANEL);
      int count = Math.min(PANEL, width - first);
      kernels.multiplyAdd(
          from.panel(panel), PANEL, z, sums, from.columns, from.rowsIn(panel), count);
    }
  }

  private void loadPanels(float[] z, int rows) {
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

  private static void transpose(
      float[] from, int fromAt, int fromStride, float[] to, int toAt, int toStride, int m, int n) {
    for (int j = 0; j < n; j++) {
      for (int i = 0; i < m; i++) {
        to[toAt + j * toStride + i] = from[fromAt + i * fromStride + j];
      }
    }
  }
}
