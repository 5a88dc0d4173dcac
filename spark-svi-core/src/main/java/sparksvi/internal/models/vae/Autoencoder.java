package sparksvi.internal.models.vae;

import static sparksvi.internal.kernel.Kernels.PANEL;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Kernels.Slice;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Site;
import sparksvi.math.RandomStream;

/**
 * Both networks at work on one panel of rows. The decoder takes one draw of every row at a time, so
 * its memory does not grow with the draws. A row's results depend on its id, and on neither its
 * place nor its neighbours. One instance serves one thread.
 *
 * <p>A row's bound on its log likelihood stands where other models have their log joint.
 */
final class Autoencoder implements LogJoint {
  private static final int PIXEL_STREAM = 0;
  private static final int LATENT_STREAM = 1;

  /** A draw with a smaller share than this adds nothing, and would breed slow subnormal floats. */
  private static final double MIN_SHARE = 1e-9;

  final EncodedPosterior posterior;
  final Emission emission;

  /** log p(x, z) - log q(z | x), by [row][draw]. */
  private final double[][] logWeights;

  private final VaeModel model;
  private final VaeModel.Sampling sampling;
  private final boolean learns;
  private final Kernels kernels;
  private final Network encoder;
  private final Network decoder;

  /** The rows as they are loaded, and then the log probability of each of their cells. */
  private final float[] cells;

  private final float[] encoderInput;
  private final float[] decoderInput;
  private final float[] decoderInputGradient;
  private final float[] ones;
  private final float[] rowSums = new float[PANEL];
  private final long[] pixelKeys = new long[PANEL];
  private final double[] bounds = new double[PANEL];

  /** The bound's derivative in each row's log weight, for one draw. */
  private final float[] shares = new float[PANEL];

  private int rows;

  Autoencoder(VaeModel model, VaeModel.Sampling sampling, Site[] globals, Kernels kernels) {
    this.model = model;
    this.sampling = sampling;
    this.kernels = kernels;
    learns = globals[0].wantsGradient();
    Iterator<Site> sites = List.of(globals).iterator();
    encoder = new Network(model.encoder(), sites, kernels);
    decoder = new Network(model.decoder(), sites, kernels);
    posterior = new EncodedPosterior(model.code(), sampling, encoder, kernels);
    emission =
        switch (model.data().likelihood()) {
          case BERNOULLI -> new BernoulliEmission(decoder.heads.get(0), kernels);
          case LOGISTIC ->
              new LogisticEmission(decoder.heads.get(0), decoder.heads.get(1), kernels);
        };
    logWeights = new double[PANEL][sampling.draws()];
    cells = new float[model.data().columns() * PANEL];
    encoderInput = new float[cells.length];
    decoderInput = new float[model.code().width() * PANEL];
    decoderInputGradient = new float[decoderInput.length];
    ones = new float[model.data().columns()];
    Arrays.fill(ones, 1);
    Arrays.fill(shares, 1f / sampling.draws());
  }

  @Override
  public void add(RowBlock block, Site[] locals, double @Nullable [] rowValues, long key) {
    for (int first = 0; first < block.size(); first += PANEL) {
      encode(block, first, true, key);
      drawLatents();
      // A draw's share of the importance-weighted bound is known only once all are decoded.
      if (sampling.importanceWeighted() || !learns) {
        forwardAll();
        measure();
      }
      if (learns) {
        differentiate();
        measure();
      }
      for (int row = 0; rowValues != null && row < rows; row++) {
        rowValues[first + row] += bounds[row];
      }
    }
  }

  @Override
  public void finish() {
    if (learns) {
      encoder.finish();
      decoder.finish();
    }
  }

  /**
   * Encodes the panel that starts at a block's row {@code first}, and returns how many rows it has.
   *
   * @param binarizes whether a Bernoulli model draws zeros and ones from grey values
   */
  int encode(RowBlock block, int first, boolean binarizes, long key) {
    rows = Math.min(PANEL, block.size() - first);
    for (int row = 0; row < rows; row++) {
      pixelKeys[row] = RandomStream.key(key, PIXEL_STREAM, block.ids[first + row]);
      posterior.noise[row] = RandomStream.of(key, LATENT_STREAM, block.ids[first + row]);
    }
    load(block, first, binarizes && model.data().likelihood() == VaeModel.EmissionKind.BERNOULLI);
    emission.observe(cells, encoderInput);
    encoder.forward(encoderInput, rows);
    posterior.reset();
    return rows;
  }

  void drawLatents() {
    for (int row = 0; row < rows; row++) {
      posterior.drawVariates(row);
    }
  }

  /** Decodes every draw of each row, and sets the log weights. */
  void forwardAll() {
    for (int draw = 0; draw < sampling.draws(); draw++) {
      forward(draw);
    }
  }

  /** Readies {@link #emission} for a panel's worth of {@link LatentFamily} points. */
  void decode(List<double[]> points) {
    for (int row = 0; row < points.size(); row++) {
      for (int k = 0; k < model.code().width(); k++) {
        decoderInput[k * PANEL + row] =
            (float) model.code().family().decoderInput(points.get(row)[k]);
      }
    }
    decoder.forward(decoderInput, points.size());
  }

  /** The mean of a row's log weights. */
  double elbo(int row) {
    double sum = 0;
    for (double logWeight : logWeights[row]) {
      sum += logWeight;
    }
    return sum / logWeights[row].length;
  }

  /** The log of the mean of a row's weights. */
  double importanceWeightedBound(int row) {
    double largest = Double.NEGATIVE_INFINITY;
    for (double logWeight : logWeights[row]) {
      largest = Math.max(largest, logWeight);
    }
    double sum = 0;
    for (double logWeight : logWeights[row]) {
      sum += Math.exp(logWeight - largest);
    }
    return largest + Math.log(sum / logWeights[row].length);
  }

  /** Decodes one draw of each row, and sets its log weight. */
  private void forward(int draw) {
    for (int row = 0; row < rows; row++) {
      logWeights[row][draw] = posterior.forward(row, draw, decoderInput);
    }
    decoder.forward(decoderInput, rows);
    emission.score(cells);
    Arrays.fill(rowSums, 0);
    kernels.multiplyAdd(
        new Slice(ones, 0), 0, new Slice(cells, 0), new Slice(rowSums, 0), 1, ones.length, rows);
    for (int row = 0; row < rows; row++) {
      logWeights[row][draw] += rowSums[row];
    }
  }

  private void differentiate() {
    for (int draw = 0; draw < sampling.draws(); draw++) {
      forward(draw);
      for (int row = 0; sampling.importanceWeighted() && row < rows; row++) {
        double share = Math.exp(logWeights[row][draw] - bounds[row]) / sampling.draws();
        shares[row] = share < MIN_SHARE ? 0 : (float) share;
      }
      for (Layer head : decoder.heads) {
        scaleRows(head.outputGradient, shares);
      }
      decoder.backward(decoderInput, decoderInputGradient, rows);
      for (int row = 0; row < rows; row++) {
        posterior.backward(row, draw, decoderInputGradient, model.klWeight() * shares[row]);
      }
    }
    encoder.backward(encoderInput, Site.UNWANTED, rows);
  }

  private void measure() {
    for (int row = 0; row < rows; row++) {
      bounds[row] = sampling.importanceWeighted() ? importanceWeightedBound(row) : elbo(row);
    }
  }

  private void load(RowBlock block, int first, boolean binarizes) {
    float maxValue = (float) model.data().maxValue();
    Arrays.fill(cells, 0);
    for (int j = 0; j < block.columns.length; j++) {
      int column = block.columns[j];
      for (int entry = block.starts[j]; entry < block.starts[j + 1]; entry++) {
        int row = block.row(entry) - first;
        if (row < 0 || row >= rows) {
          continue;
        }
        float grey = block.value(entry) / maxValue;
        if (grey > 1) {
          throw tooLarge(block.ids[first + row], column, block.value(entry));
        }
        if (binarizes && grey < 1) {
          float uniform = (RandomStream.key(pixelKeys[row] + column) >>> 40) * 0x1p-24f;
          grey = uniform < grey ? 1 : 0;
        }
        cells[column * PANEL + row] = grey;
      }
    }
  }

  /** Only a fit that chose its own {@code maxValue} gets this far, and there an id is a place. */
  private BadInputException tooLarge(long row, int column, float value) {
    return new BadInputException(
        "Row %d (from 0) has %s at column %d, in data that seems to run from 0 to %s. Set maxValue."
            .formatted(row, value, column, model.data().maxValue()));
  }

  private static void scaleRows(float[] panel, float[] factors) {
    for (int at = 0; at < panel.length; at += PANEL) {
      for (int row = 0; row < PANEL; row++) {
        panel[at + row] *= factors[row];
      }
    }
  }
}
