package sparksvi.benchmarks.papers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import sparksvi.BadInputException;

/** An experiment that needs no cluster, and the command line that all of them share. */
@FunctionalInterface
interface Experiment {
  /** What an experiment found. */
  record Results(Table table, LinePlot plot) {}

  Results run(String[] arguments) throws IOException;

  /**
   * Runs an experiment, prints its table, and writes {@code name.md} and {@code name.svg}.
   *
   * @param usage the arguments' names, optional ones in brackets; one of them is OUTPUT_DIR
   */
  static void launch(String name, String usage, String[] arguments, Experiment experiment) {
    List<String> names = List.of(usage.split(" "));
    long required = names.stream().filter(word -> !word.startsWith("[")).count();
    try {
      if (arguments.length < required || arguments.length > names.size()) {
        throw new BadInputException("Expected the arguments " + usage);
      }
      // Before the run, so that a bad folder does not cost its results.
      Path folder = Files.createDirectories(Path.of(arguments[names.indexOf("OUTPUT_DIR")]));
      Results results = experiment.run(arguments);
      System.out.print(results.table());
      results.table().write(folder.resolve(name + ".md"));
      results.plot().write(folder.resolve(name + ".svg"));
    } catch (BadInputException e) {
      System.err.println(e.getMessage());
      System.exit(2);
    } catch (IOException e) {
      System.err.println("Cannot read or write a file: " + e);
      System.exit(2);
    }
  }

  /** Returns an optional argument that counts something. */
  static int count(String[] arguments, int index, int otherwise) {
    if (index >= arguments.length) {
      return otherwise;
    }
    if (!arguments[index].matches("\\d{1,9}") || Integer.parseInt(arguments[index]) < 1) {
      throw new BadInputException(
          "Argument %d must be a whole number, at least 1, but is '%s'"
              .formatted(index + 1, arguments[index]));
    }
    return Integer.parseInt(arguments[index]);
  }
}
