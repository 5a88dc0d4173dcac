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
public abstract sealed class Architecture implements Serializable {
  private static final long serialVersionUID = 1L;

  static final int PERCEPTRON_DRAWS = 8;

  /** Dense layers of these widths in the encoder, and in reverse in the decoder. */
  public static Architecture perceptron(List<Integer> widths) {
    return new Perceptron(widths);
  }

  /**
   * A convolution for each number of channels in the encoder, and their transposes in the decoder.
   *
   * @param imageWidth 0 for square pictures
   */
  public static Architecture convolutional(List<Integer> channels, int imageWidth) {
    return new Convolutional(channels, imageWidth);
  }

  /** The draws of each row in a step, unless the user sets them. */
  public abstract int usualDraws();

  /** Enough rows for a step's arithmetic to outweigh Spark's fixed cost on two cores. */
  abstract double batchRows();

  /** The rectified layers that follow the data. */
  abstract List<LayerShape> encoder(int columns);

  /** The rectified layers that follow the latents. */
  abstract List<LayerShape> decoder(int latents, int columns);

  /** A linear layer that follows the decoder's, with an output for each column. */
  abstract LayerShape head(String name, int columns, double gain, double bias);

  private static final class Perceptron extends Architecture {
    private static final long serialVersionUID = 1L;

    private final List<Integer> widths;

    Perceptron(List<Integer> widths) {
      this.widths = widths;
    }

    @Override
    public int usualDraws() {
      return PERCEPTRON_DRAWS;
    }

    @Override
    double batchRows() {
      return 256;
    }

    @Override
    List<LayerShape> encoder(int columns) {
      List<LayerShape> layers = new ArrayList<>();
      for (int layer = 0; layer < widths.size(); layer++) {
        int inputs = layer == 0 ? columns : widths.get(layer - 1);
        layers.add(new DenseShape("encoder" + layer, inputs, widths.get(layer), 1, 0, 0));
      }
      return layers;
    }

    @Override
    List<LayerShape> decoder(int latents, int columns) {
      List<LayerShape> layers = new ArrayList<>();
      for (int layer = widths.size() - 1; layer >= 0; layer--) {
        int inputs = layers.isEmpty() ? latents : widths.get(layer + 1);
        layers.add(new DenseShape("decoder" + layers.size(), inputs, widths.get(layer), 1, 0, 0));
      }
      return layers;
    }

    @Override
    LayerShape head(String name, int columns, double gain, double bias) {
      return new DenseShape(name, widths.get(0), columns, gain, bias, 0);
    }
  }

  private static final class Convolutional extends Architecture {
    private static final long serialVersionUID = 1L;

    private final List<Integer> channels;
    private final int imageWidth;

    Convolutional(List<Integer> channels, int imageWidth) {
      this.channels = channels;
      this.imageWidth = imageWidth;
    }

    /**
     * The fewest that can be antithetic, since each costs several times what a perceptron's does.
     */
    @Override
    public int usualDraws() {
      return 2;
    }

    @Override
    double batchRows() {
      return 128;
    }

    @Override
    List<LayerShape> encoder(int columns) {
      List<LayerShape> layers = new ArrayList<>();
      for (Windows windows : halvings(picture(columns, 1))) {
        layers.add(new ConvolutionShape("encoder" + layers.size(), windows, false, 1, 0));
      }
      return layers;
    }

    @Override
    List<LayerShape> decoder(int latents, int columns) {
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
    LayerShape head(String name, int columns, double gain, double bias) {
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
