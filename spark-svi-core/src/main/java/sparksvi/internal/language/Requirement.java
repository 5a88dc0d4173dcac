package sparksvi.internal.language;

import java.util.List;
import java.util.stream.Collectors;
import sparksvi.internal.Messages;
import sparksvi.internal.graph.Node;

/**
 * Something that must hold of every row.
 *
 * @param holds a formula of fields, which is 1 where it does
 * @param subject what the values are to the user
 * @param remedy the sentences that follow "The subject is the value."
 */
public record Requirement(Node holds, List<Node> values, String subject, String remedy) {
  /** A message shows no more values than this. */
  private static final int SHOWN = 5;

  public Requirement {
    values = values.subList(0, Math.min(SHOWN, values.size()));
  }

  public static String message(String subject, List<Double> values, String remedy) {
    String shown = values.stream().map(Messages::number).collect(Collectors.joining(", "));
    return "%s is %s%s. %s".formatted(subject, shown, values.size() == SHOWN ? "..." : "", remedy);
  }
}
