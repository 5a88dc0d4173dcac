package sparksvi.cli;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;
import sparksvi.internal.data.Schema;
import sparksvi.internal.report.PixelLayout;
import sparksvi.io.ImageSize;

/** The flags that say how rows are pictures. */
final class PictureOptions {
  private static final Pattern SIZE = Pattern.compile("(\\d{1,9}) *[xX×,] *(\\d{1,9})");

  /** A smaller square number of columns is likely to be chance. */
  private static final int MIN_LIKELY_SIDE = 8;

  @Option(
      names = "--image-size",
      paramLabel = "HxW",
      description =
          "Show rows as pictures of this height and width, such as 28x28. Default: as the model"
              + " or --input has it, if from IDX or image files.")
  private @Nullable String size;

  @Option(
      names = "--column-major",
      description =
          "Pixels are stored column by column, as from R or MATLAB. Use it if the pictures lie"
              + " on their side.")
  private boolean columnMajor;

  /** Takes the size from the flag, else from the model, else from the input. */
  Optional<PixelLayout> layout(Schema columns, Optional<ImageSize> ofInput) {

    if (size != null) {
      return Optional.of(parse(size, columns.size()));
    }
    Optional<ImageSize> stored =
        columns.imageHeight() > 0
            ? Optional.of(new ImageSize(columns.imageHeight(), columns.imageWidth()))
            : ofInput;
    if (stored.isPresent()) {
      return stored.map(this::upright);
    }
    if (columnMajor) {
      throw new BadInputException(
          "--column-major needs the pictures' size, which the model lacks. Add --image-size HxW.");
    }
    int side = (int) Math.sqrt(columns.size());
    if (columns.names().isEmpty() && side >= MIN_LIKELY_SIDE && side * side == columns.size()) {
      Notes.note("If the rows are pictures, --image-size " + side + "x" + side + " shows them.");
    }
    return Optional.empty();
  }

  /** What a file calls its lines are the picture's columns, if it is column-major. */
  private PixelLayout upright(ImageSize stored) {
    return columnMajor
        ? new PixelLayout(stored.width(), stored.height(), true)
        : new PixelLayout(stored.height(), stored.width(), false);
  }

  private PixelLayout parse(String text, int columns) {
    Matcher sides = SIZE.matcher(text);
    if (!sides.matches()) {
      throw new BadInputException(
          "--image-size cannot be '" + text + "'. Give the height and the width, as in 28x28.");
    }
    int height = Integer.parseInt(sides.group(1));
    int width = Integer.parseInt(sides.group(2));
    if ((long) height * width != columns) {
      throw new BadInputException(
          "--image-size %s has %d pixels, and the model has %d columns. Give a size with as many."
              .formatted(text, (long) height * width, columns));
    }
    return new PixelLayout(height, width, columnMajor);
  }
}
