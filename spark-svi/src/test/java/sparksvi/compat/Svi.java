package sparksvi.compat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import sparksvi.cli.Main;

/** The command line, on the session that is running. */
final class Svi {
  private Svi() {}

  /** Returns standard output. The command is split at spaces, and each ? takes the next path. */
  static String run(String command, Path... paths) {
    List<String> arguments = new ArrayList<>();
    int next = 0;
    for (String word : command.split(" +", 0)) {
      arguments.add(word.equals("?") ? paths[next++].toString() : word);
    }
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    if (Main.run(arguments.toArray(String[]::new), new PrintWriter(out), new PrintWriter(err))
        != 0) {
      throw new AssertionError("svi " + String.join(" ", arguments) + " failed: " + err);
    }
    return out.toString();
  }

  /** Lists a folder that a command wrote, without Hadoop's hidden checksums. */
  static List<String> fileNames(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> !name.startsWith("."))
          .sorted()
          .toList();
    }
  }
}
