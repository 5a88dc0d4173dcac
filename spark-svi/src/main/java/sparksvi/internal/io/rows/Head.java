package sparksvi.internal.io.rows;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Lines;

/** The first lines of a file that are not blank, from which the driver works out its layout. */
public record Head(InputFile file, List<Line> lines) {
  private static final int MOST_LINES = 60;
  private static final int FEWEST_LINES = 12;
  private static final int ENOUGH_CHARACTERS = 1 << 16;

  // Lines of many megabytes must not fill the heap. A header and two rows still show a layout.
  private static final int MOST_CHARACTERS = 1 << 23;
  private static final int LEAST_LINES = 3;

  /** A line with its number in the file. */
  public record Line(long number, String text) {
    public boolean isComment() {
      return text.startsWith("#");
    }
  }

  /** Samples the first of the files that has any text, since part files may be empty. */
  public static Head of(ReadContext source, List<InputFile> files) throws IOException {
    for (InputFile file : files) {
      List<Line> sample = new ArrayList<>();
      try (Lines lines = source.lines(file)) {
        int counted = 0;
        long characters = 0;
        for (String text = lines.next(); text != null; text = lines.next()) {
          if (!text.isBlank()) {
            Line line = new Line(lines.linesRead(), text);
            sample.add(line);
            // A long block of comments must not use up the sample.
            counted += line.isComment() && characters < ENOUGH_CHARACTERS ? 0 : 1;
            characters += text.length();
          }
          if (counted >= (characters < ENOUGH_CHARACTERS ? MOST_LINES : FEWEST_LINES)
              || (counted >= LEAST_LINES && characters > MOST_CHARACTERS)) {
            break;
          }
        }
      }
      if (!sample.isEmpty()) {
        return new Head(file, sample);
      }
    }
    throw source.fault("there are no rows.");
  }

  public List<String> uncommented() {
    return lines.stream().filter(line -> !line.isComment()).map(Line::text).toList();
  }
}
