package sparksvi.internal.models.vae;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import sparksvi.BadInputException;
import sparksvi.internal.models.vae.ConvolutionLayer.ConvolutionShape;
import sparksvi.internal.models.vae.ConvolutionLayer.Grid;
import sparksvi.internal.models.vae.ConvolutionLayer.Windows;
import sparksvi.internal.models.vae.DenseLayer.DenseShape;
import sparksvi.internal.models.vae.Layer.LayerShape;

/** The layers of an autoencoder's two networks. Saved weights go by their names. */
public sealed interface Architecture extends Serializable {
  /** The draws of each row in a step, unless the user sets them. */
  int usualDraws();

  /** Enough rows for a step's arithmetic to outweigh Spark's fixed cost on two cores. */
  double batchRows();

  /** The rectified layers that follow the data. */
  List<LayerShape> encoder(int columns);

  /** The rectified layers that follow the latents. */
  List<LayerShape> decoder(int latents, int columns);

  /** A linear layer that follows the decoder's, with an output for each column. */
  LayerShape head(String name, int columns, double gain, double bias);

  /** Dense layers of these widths in the encoder, and in reverse in the decoder. */
  record Perceptron(List<Integer> widths) implements Architecture {
    static final int DRAWS = 8;

    @Override
    public int usualDraws() {
      return DRAWS;
    }

    @Override
    public double batchRows() {
      return 256;
    }

    @Override
    public List<LayerShape> encoder(int columns) {
      List<LayerShape> layers = new ArrayList<>();
      for (int layer = 0; layer < widths.size(); layer++) {
        int inputs = layer == 0 ? columns : widths.get(layer - 1);
        layers.add(new DenseShape("encoder" + layer, inputs, widths.get(layer), 1, 0, 0));
      }
      return layers;
    }

    @Override
    public List<LayerShape> decoder(int latents, int columns) {
      List<LayerShape> layers = new ArrayList<>();
      for (int layer = widths.size() - 1; layer >= 0; layer--) {
        int inputs = layers.isEmpty() ? latents : widths.get(layer + 1);
        layers.add(new DenseShape("decoder" + layers.size(), inputs, widths.get(layer), 1, 0, 0));
      }
      return layers;
    }

    @Override
    public LayerShape head(String name, int columns, double gain, double bias) {
      return new DenseShape(name, widths.get(0), columns, gain, bias, 0);
    }
  }

  /**
   * A convolution for each number of channels in the encoder, and their transposes in the decoder.
   *
   * @param imageWidth 0 for square pictures
   */
  record Convolutional(List<Integer> channels, int imageWidth) implements Architecture {
    /**
     * The fewest that can be antithetic, since each costs several times what a perceptron's does.
     */
    @Override
    public int usualDraws() {
      return 2;
    }

    @Override
    public double batchRows() {
      return 128;
    }

    @Override
    public List<LayerShape> encoder(int columns) {
      List<LayerShape> layers = new ArrayList<>();
      for (Windows windows : halvings(picture(columns, 1))) {
        layers.add(new ConvolutionShape("encoder" + layers.size(), windows, false, 1, 0));
      }
      return layers;
    }

    @Override
    public List<LayerShape> decoder(int latents, int columns) {
      List<Windows> halvings = halvings(picture(columns, lastChannels()));
      int coarsest = halvings.get(halvings.size() - 1).coarse().units();
      List<LayerShape> layers = new ArrayList<>();
      layers.add(new DenseShape("decoder0", latents, coarsest, 1, 0, 0));
      for (int level = halvings.size() - 1; level >= 0; level--) {
        layers.add(
            new ConvolutionShape("decoder" + layers.size(), halvings.get(level), true, 1, 0));
      }
      return layers;
    }

    /** At stride 1, a transpose is a convolution with its window mirrored, and is the faster. */
    @Override
    public LayerShape head(String name, int columns, double gain, double bias) {
      Windows windows = Windows.keeping(picture(columns, 1), lastChannels());
      return new ConvolutionShape(name, windows, true, gain, bias);
    }

    /** Those of the decoder's picture at full size, which goes on halving them. */
    private int lastChannels() {
      return (channels.get(0) + 1) / 2;
    }

    private List<Windows> halvings(Grid picture) {
      List<Windows> halvings = new ArrayList<>();
      for (int count : channels) {
        Grid fine = halvings.isEmpty() ? picture : halvings.get(halvings.size() - 1).coarse();
        halvings.add(Windows.halving(fine, count));
      }
      return halvings;
    }

    private Grid picture(int columns, int depth) {
      int width = imageWidth > 0 ? imageWidth : (int) Math.sqrt(columns);
      if (imageWidth == 0 && width * width != columns) {
        throw new BadInputException(
            "The input does not give its pictures' size, and %d columns make no square. Set imageWidth."
                .formatted(columns));
      }
      if (columns % width != 0) {
        throw new BadInputException(
            "imageWidth is %d, and %d columns make no whole number of such lines. Correct it."
                .formatted(width, columns));
      }
      return new Grid(columns / width, width, depth);
    }
  }
}
