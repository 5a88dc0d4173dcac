package sparksvi.internal.report;

import java.awt.image.BufferedImage;
import java.awt.image.DataBuffer;
import java.awt.image.IndexColorModel;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Base64;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/**
 * Turns rows into grey PNG pictures, as data URLs. A missing pixel is blue.
 *
 * @param shrink the side of the square of the data's pixels that one of the picture's averages
 */
record Painter(PixelLayout layout, int shrink) implements Serializable {
  /** For all the pictures of one kind. A pixel takes at most 4/3 of a byte in the page. */
  private static final double MAX_PIXELS = 2.1e6;

  /** Twice the size at which the page shows most pictures, for dense screens. */
  private static final double MAX_SIDE = 192;

  private static final int WHITE = 254;
  private static final int MISSING = 255;
  private static final IndexColorModel PALETTE = palette();

  /** Returns a painter whose pictures are small enough for a page to hold this many. */
  static Painter forCount(PixelLayout layout, int count) {
    double bySide = Math.max(layout.height(), layout.width()) / MAX_SIDE;
    double byTotal = Math.sqrt((double) count * layout.height() * layout.width() / MAX_PIXELS);
    return new Painter(layout, (int) Math.ceil(Math.max(bySide, byTotal)));
  }

  /** Returns the largest value that is not missing. */
  static double brightest(double[] values) {
    return Arrays.stream(values).filter(Double::isFinite).max().orElse(0);
  }

  /** Paints from black at 0 to white at the row's own largest value. */
  String paint(double[] values) {
    return paint(values, brightest(values));
  }

  String paint(double[] values, double white) {
    int width = (layout.width() + shrink - 1) / shrink;
    int height = (layout.height() + shrink - 1) / shrink;
    BufferedImage image =
        new BufferedImage(width, height, BufferedImage.TYPE_BYTE_INDEXED, PALETTE);
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        double value = average(values, x * shrink, y * shrink);
        double level = white > 0 ? Math.max(0, Math.min(1, value / white)) : 0;
        int colour = Double.isNaN(value) ? MISSING : (int) Math.round(WHITE * level);
        image.getRaster().setSample(x, y, 0, colour);
      }
    }
    return dataUrl(image);
  }

  /** NaN if the whole square is missing. */
  private double average(double[] values, int left, int top) {
    double sum = 0;
    int known = 0;
    for (int y = top; y < Math.min(top + shrink, layout.height()); y++) {
      for (int x = left; x < Math.min(left + shrink, layout.width()); x++) {
        double value = values[layout.column(x, y)];
        if (!Double.isNaN(value)) {
          sum += value;
          known++;
        }
      }
    }
    return sum / known;
  }

  private static String dataUrl(BufferedImage image) {
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    // Given a plain stream, ImageIO would go through a temporary file.
    try (ImageOutputStream out = new MemoryCacheImageOutputStream(png)) {
      ImageIO.write(image, "png", out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return "data:image/png;base64," + Base64.getEncoder().encodeToString(png.toByteArray());
  }

  private static IndexColorModel palette() {
    int[] colours = new int[MISSING + 1];
    Arrays.setAll(colours, level -> 0x010101 * Math.round(level * 255f / WHITE));
    colours[MISSING] = 0x3b76af;
    return new IndexColorModel(8, colours.length, colours, 0, false, -1, DataBuffer.TYPE_BYTE);
  }
}
