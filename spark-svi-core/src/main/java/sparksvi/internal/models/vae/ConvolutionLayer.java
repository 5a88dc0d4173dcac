package sparksvi.internal.models.vae;

import static sparksvi.internal.kernel.Kernels.PANEL;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.family.PointFamily;
import sparksvi.internal.family.Prior;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Kernels.Slice;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Site;

/**
 * A convolution from a fine grid to a coarse one, or its transpose. Each is the other's backward
 * pass, so they share their products.
 *
 * <p>Units are ordered [y][x][channel]. One line of a window is then a run of neighbouring units,
 * which a product reads where it lies. Weights are [coarse channel][tap], where a tap is [window
 * y][window x][fine channel].
 */
final class ConvolutionLayer extends Layer {
  /** A window starts this far before its place, and what lies outside the grid counts as zero. */
  private static final int PADDING = 1;

  /** A picture with some channels at each place. */
  record Grid(int height, int width, int channels) {
    int places() {
      return height * width;
    }

    int units() {
      return Math.multiplyExact(places(), channels);
    }
  }

  /**
   * The windows that join two grids.
   *
   * @param side a window's height and width
   * @param stride how far apart windows lie on the fine grid
   */
  record Windows(Grid fine, Grid coarse, int side, int stride) {
    /** Windows of 4 x 4 that halve a grid, rounding up, as in DCGAN. */
    static Windows halving(Grid fine, int channels) {
      int height = Tiles.ceilDiv(fine.height(), 2);
      return new Windows(fine, new Grid(height, Tiles.ceilDiv(fine.width(), 2), channels), 4, 2);
    }

    /** Windows of 3 x 3 that keep a grid's size. */
    static Windows keeping(Grid fine, int channels) {
      return new Windows(fine, new Grid(fine.height(), fine.width(), channels), 3, 1);
    }

    int taps() {
      return side * side * fine.channels();
    }

    /** The lines of the window at a coarse place, as far as they lie on the fine grid. */
    List<WindowLine> lines(int place) {
      int top = place / coarse.width() * stride - PADDING;
      int left = place % coarse.width() * stride - PADDING;
      int from = Math.max(0, left);
      int length = (Math.min(fine.width(), left + side) - from) * fine.channels();
      return IntStream.range(Math.max(0, top), Math.min(fine.height(), top + side))
          .mapToObj(
              y ->
                  new WindowLine(
                      ((y - top) * side + from - left) * fine.channels(),
                      (y * fine.width() + from) * fine.channels(),
                      length))
          .toList();
    }
  }

  /** So many taps from this one on, which meet as many fine units from that one on. */
  record WindowLine(int tap, int unit, int length) {}

  /**
   * A convolution's shape.
   *
   * @param isTransposed whether it reads the coarse grid and writes the fine one
   * @param gain multiplies the deviation that He, Zhang, Ren and Sun give a rectifier's weights
   */
  record ConvolutionShape(
      String name, Windows windows, boolean isTransposed, double gain, double bias)
      implements LayerShape {
    Grid target() {
      return isTransposed ? windows.fine() : windows.coarse();
    }

    @Override
    public int outputs() {
      return target().units();
    }

    @Override
    public List<LatentMatrix> latents() {
      int channels = windows.coarse().channels();
      double overlap = Math.pow((double) windows.side() / windows.stride(), 2);
      double deviation = gain * Math.sqrt(2 / (isTransposed ? overlap * channels : windows.taps()));
      return List.of(
          LatentMatrix.global(
              name, channels, windows.taps(), Prior.none(), PointFamily.start(0, deviation)),
          LatentMatrix.global(
              name + "Bias", 1, target().channels(), Prior.none(), PointFamily.start(bias, 0)));
    }

    @Override
    public double work() {
      return (double) windows.coarse().units() * windows.taps();
    }

    @Override
    public Layer build(Iterator<Site> sites, Kernels kernels) {
      return new ConvolutionLayer(this, sites, kernels);
    }
  }

  private final boolean isTransposed;
  private final Grid target;
  private final int channels;
  private final int taps;
  private final List<List<WindowLine>> linesByPlace;

  /** [tap][coarse channel]. */
  private final float[] weightsByTap;

  /** One place's biases, as a panel. */
  private final float[] biasPanel;

  /** One coarse place, as [row][channel in panel]. */
  private final float[] placeByRow = new float[PANEL * PANEL];

  /** [channel panel][tap][channel in panel]. */
  private final float[] weightGradient;

  private final float[] biasGradient;

  private ConvolutionLayer(ConvolutionShape shape, Iterator<Site> sites, Kernels kernels) {
    super(shape.outputs(), sites, kernels);
    Windows windows = shape.windows();
    isTransposed = shape.isTransposed();
    target = shape.target();
    channels = windows.coarse().channels();
    taps = windows.taps();
    linesByPlace = IntStream.range(0, windows.coarse().places()).mapToObj(windows::lines).toList();
    weightsByTap = new float[taps * channels];
    transpose(new Slice(weights.value(), 0), new Slice(weightsByTap, 0), channels, taps, channels);
    biasPanel = new float[target.channels() * PANEL];
    for (int channel = 0; channel < target.channels(); channel++) {
      Arrays.fill(biasPanel, channel * PANEL, (channel + 1) * PANEL, bias.value()[channel]);
    }
    weightGradient = new float[Tiles.ceilDiv(channels, PANEL) * taps * PANEL];
    biasGradient = new float[target.channels()];
  }

  @Override
  void forward(float[] input, int rows) {
    for (int at = 0; at < output.length; at += biasPanel.length) {
      System.arraycopy(biasPanel, 0, output, at, biasPanel.length);
    }
    convolve(input, output, isTransposed, rows);
  }

  @Override
  void backward(float[] input, float[] inputGradient, int rows) {
    gatherBiasGradient(rows);
    if (isTransposed) {
      gatherWeightGradient(outputGradient, input, rows);
    } else {
      gatherWeightGradient(input, outputGradient, rows);
    }
    if (inputGradient.length > 0) {
      convolve(outputGradient, inputGradient, !isTransposed, rows);
    }
  }

  @Override
  void finish() {
    float[] sums = weights.gradient();
    for (int channel = 0; channel < channels; channel++) {
      for (int tap = 0; tap < taps; tap++) {
        sums[channel * taps + tap] += weightGradient[inPanels(channel, tap, taps)];
      }
    }
    for (int channel = 0; channel < biasGradient.length; channel++) {
      bias.gradient()[channel] += biasGradient[channel];
    }
  }

  /** Adds the product of the weights and one grid to the other grid. */
  private void convolve(float[] from, float[] to, boolean toFine, int rows) {
    for (int place = 0; place < linesByPlace.size(); place++) {
      Slice coarse = new Slice(toFine ? from : to, place * channels * PANEL);
      for (WindowLine line : linesByPlace.get(place)) {
        Slice fine = new Slice(toFine ? to : from, line.unit() * PANEL);
        if (toFine) {
          Slice matrix = new Slice(weightsByTap, line.tap() * channels);
          multiplyAdd(matrix, channels, line.length(), channels, coarse, fine, rows);
        } else {
          Slice matrix = new Slice(weights.value(), line.tap());
          multiplyAdd(matrix, taps, channels, line.length(), fine, coarse, rows);
        }
      }
    }
  }

  /** The sum is over rows, so one side must be transposed. The coarse one has the fewer units. */
  private void gatherWeightGradient(float[] fine, float[] coarse, int rows) {
    Slice byRow = new Slice(placeByRow, 0);
    for (int first = 0; first < channels; first += PANEL) {
      int width = Math.min(PANEL, channels - first);
      for (int place = 0; place < linesByPlace.size(); place++) {
        transpose(
            new Slice(coarse, (place * channels + first) * PANEL), byRow, width, PANEL, PANEL);
        for (WindowLine line : linesByPlace.get(place)) {
          Slice units = new Slice(fine, line.unit() * PANEL);
          Slice sums = new Slice(weightGradient, inPanels(first, line.tap(), taps));
          kernels.multiplyAdd(units, PANEL, byRow, sums, line.length(), rows, width);
        }
      }
    }
  }

  /** Sums over the places with vectors, which leaves only one panel to sum over its rows. */
  private void gatherBiasGradient(int rows) {
    int places = target.places();
    float[] ones = new float[places];
    int[] starts = new int[places];
    Arrays.fill(ones, 1);
    Arrays.setAll(starts, place -> place * biasPanel.length);
    float[] sums = new float[biasPanel.length];
    kernels.sparseAdd(ones, outputGradient, starts, sums, new int[places], sums.length, places);
    for (int channel = 0; channel < biasGradient.length; channel++) {
      for (int row = 0; row < rows; row++) {
        biasGradient[channel] += sums[channel * PANEL + row];
      }
    }
  }
}
