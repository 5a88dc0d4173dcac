package sparksvi.examples.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import sparksvi.examples.LinePlot;

/**
 * Plots ELBO against time. Arguments: a file of lines "name,seconds,elbo", a title, the SVG file.
 */
public final class Plot {
  private Plot() {}

  public static void main(String[] args) throws IOException {
    LinePlot plot = new LinePlot(args[1], "seconds", "ELBO, in millions").logX();
    for (String line : Files.readAllLines(Path.of(args[0]))) {
      String[] cells = line.split(",", -1);
      plot.add(cells[0], Double.parseDouble(cells[1]), Double.parseDouble(cells[2]) / 1e6);
    }
    plot.write(Path.of(args[2]));
  }
}
