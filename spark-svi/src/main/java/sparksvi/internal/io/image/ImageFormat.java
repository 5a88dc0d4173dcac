package sparksvi.internal.io.image;

import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import org.apache.hadoop.conf.Configuration;
import sparksvi.BadInputException;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;
import sparksvi.internal.io.rows.SplitChain;

/** PNG and JPEG files of one size. Each is a row of grey levels, from 0 for black to 255. */
public final class ImageFormat {
  private static final int WHITE = 255;
  private static final int PNG_SIGNATURE_BYTES = 8;
  private static final int PNG_END_CHUNK = 0x49454e44;
  private static final int JPEG_START = 0xffd8;

  private ImageFormat() {}

  public static ParsedMatrix read(ReadContext source, List<InputFile> files) throws IOException {
    BufferedImage first = decode(files.get(0), source.hadoop);
    int height = first.getHeight();
    int width = first.getWidth();
    ImageLayout layout = new ImageLayout(height, width, files.get(0).relativeName);
    List<ByteRange> splits =
        files.stream().limit(source.options.rowsToParse()).map(ByteRange::whole).toList();
    Schema pixels = Schema.of(height * width, List.of()).withImage(height, width);
    return new ParsedMatrix(source.parse(splits, Long.MAX_VALUE, layout), pixels);
  }

  /** The size that every image must have, and the image that set it. */
  private record ImageLayout(int height, int width, String firstName)
      implements RowParser.Factory<SplitChain> {
    @Override
    public RowParser open(SplitChain chain) {
      return RowParser.each(
          List.of(chain.split().file).iterator(),
          (file, out) -> addImage(file, decode(file, chain.hadoop), out));
    }

    private void addImage(InputFile file, BufferedImage image, RowBuilder out) {
      if (image.getHeight() != height || image.getWidth() != width) {
        throw file.fault(
            "it is %d x %d pixels, but %s is %d x %d. All images must have one size."
                .formatted(image.getWidth(), image.getHeight(), firstName, width, height));
      }
      int[] levels = greyLevels(image, out);
      for (int pixel = 0; pixel < levels.length; pixel++) {
        if (levels[pixel] != 0 && !out.add(pixel, levels[pixel])) {
          String objection = out.objection(String.valueOf(levels[pixel]), levels[pixel]);
          throw file.fault(
              "at x = %d, y = %d, %s".formatted(pixel % width, pixel / width, objection));
        }
      }
      out.endRow(file.relativeName);
    }
  }

  private static int[] greyLevels(BufferedImage image, RowBuilder out) {
    int width = image.getWidth();
    int[] levels = image.getRGB(0, 0, width, image.getHeight(), null, 0, width);
    ColorModel model = image.getColorModel();
    // getRGB takes grey samples for linear light and brightens them, so they are read as stored.
    boolean isGrey = model.getColorSpace().getType() == ColorSpace.TYPE_GRAY;
    double greyScale = (double) WHITE / ((1 << model.getComponentSize(0)) - 1);
    boolean coloured = false;
    boolean translucent = false;
    for (int pixel = 0; pixel < levels.length; pixel++) {
      int alpha = levels[pixel] >>> 24;
      int red = (levels[pixel] >> 16) & WHITE;
      int green = (levels[pixel] >> 8) & WHITE;
      int blue = levels[pixel] & WHITE;
      double grey =
          isGrey
              ? greyScale * image.getRaster().getSample(pixel % width, pixel / width, 0)
              : 0.299 * red + 0.587 * green + 0.114 * blue;
      coloured |= red != green || green != blue;
      translucent |= alpha != WHITE;
      levels[pixel] = (int) Math.round(grey * alpha / WHITE + (WHITE - alpha));
    }
    if (coloured) {
      out.note("Colours were turned into grey levels, with the weights of ITU-R BT.601.");
    }
    if (translucent) {
      out.note("Transparent pixels were laid over white.");
    }
    return levels;
  }

  private static BufferedImage decode(InputFile file, Configuration hadoop) throws IOException {
    byte[] bytes = file.start(hadoop, Limits.FILE_BYTES + 1);
    if (bytes.length > Limits.FILE_BYTES) {
      throw file.fault("it is larger than the limit, " + (Limits.FILE_BYTES >> 20) + " MiB.");
    }
    boolean isJpeg =
        bytes.length > 2 && Short.toUnsignedInt(ByteBuffer.wrap(bytes).getShort()) == JPEG_START;
    if (!isJpeg && !isSoundPng(bytes)) {
      throw file.fault("it is truncated or damaged, or is neither PNG nor JPEG.");
    }
    ImageReader reader = ImageIO.getImageReadersByFormatName(isJpeg ? "jpeg" : "png").next();
    // The JPEG decoder only warns of a truncated file, and paints the rest grey.
    List<String> warnings = new ArrayList<>();
    reader.addIIOReadWarningListener((from, warning) -> warnings.add(warning));
    try (ImageInputStream stream =
        new MemoryCacheImageInputStream(new ByteArrayInputStream(bytes))) {
      reader.setInput(stream, true, true);
      Limits.columns((long) reader.getWidth(0) * reader.getHeight(0), file.toString());
      BufferedImage image = reader.read(0);
      for (String warning : warnings) {
        if (warning.matches("(?i).*(truncated|premature|corrupt).*")) {
          throw new IOException(warning);
        }
      }
      return image;
    } catch (IOException | RuntimeException e) {
      throw BadInputException.behind(e)
          .orElseGet(() -> file.fault("the image is truncated or damaged: " + e.getMessage()));
    } finally {
      reader.dispose();
    }
  }

  /** Checks each chunk (length, type, data, CRC), which the JDK's decoder does not. */
  private static boolean isSoundPng(byte[] png) {
    ByteBuffer bytes = ByteBuffer.wrap(png);
    int chunk = PNG_SIGNATURE_BYTES;
    while (chunk + 12 <= bytes.limit()) {
      int length = bytes.getInt(chunk);
      if (length < 0 || length > bytes.limit() - chunk - 12) {
        return false;
      }
      CRC32 crc = new CRC32();
      crc.update(png, chunk + 4, length + 4);
      if ((int) crc.getValue() != bytes.getInt(chunk + 8 + length)) {
        return false;
      }
      if (bytes.getInt(chunk + 4) == PNG_END_CHUNK) {
        return true;
      }
      chunk += length + 12;
    }
    return false;
  }
}
