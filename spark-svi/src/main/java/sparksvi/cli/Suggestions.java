package sparksvi.cli;

import java.util.Collection;
import java.util.Comparator;
import org.apache.commons.text.similarity.LevenshteinDistance;
import picocli.CommandLine;

/** Finds what a mistyped flag or command meant. Picocli's own guess needs a flag's start right. */
final class Suggestions {
  private Suggestions() {}

  /** Returns the message for an argument that {@code command} does not know. */
  static String forUnknown(String argument, CommandLine command) {
    if (argument.startsWith("-")) {
      String flag = argument.replaceFirst("=.*", "");
      return "There is no option '%s'.%s"
          .formatted(flag, nearest(flag, command.getCommandSpec().optionsMap().keySet()));
    }
    if (command.getSubcommands().isEmpty()) {
      return "'%s' belongs to no option. Quote a glob, or a path with spaces.".formatted(argument);
    }
    return "There is no command '%s'.%s"
        .formatted(argument, nearest(argument, command.getSubcommands().keySet()));
  }

  private static String nearest(String typed, Collection<String> known) {
    int tolerance = Math.max(2, typed.length() / 3);
    return known.stream()
        .filter(name -> distance(typed, name) <= tolerance)
        .min(Comparator.comparingInt(name -> distance(typed, name)))
        .map(name -> " Did you mean '" + name + "'?")
        .orElse("");
  }

  /** An abbreviation counts as one slip, however much it leaves out. */
  private static int distance(String typed, String name) {
    return typed.length() > 3 && name.startsWith(typed)
        ? 1
        : LevenshteinDistance.getDefaultInstance().apply(typed, name);
  }
}
