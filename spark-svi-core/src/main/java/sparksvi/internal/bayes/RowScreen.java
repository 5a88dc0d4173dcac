package sparksvi.internal.bayes;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Program;
import sparksvi.internal.language.Requirement;

/** Holds rows to a model's {@link Requirement}s. */
public final class RowScreen implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Program program;
  private final List<RowRule> rules = new ArrayList<>();

  /** The result at its place says whether it holds, and the next so many are the values. */
  private record RowRule(int place, int values, String subject, String remedy)
      implements Serializable {}

  /** The message starts in lower case, to follow the row's name. */
  public record RowFault(int row, String message) implements Serializable {}

  RowScreen(List<Requirement> requirements) {
    List<Node> results = new ArrayList<>();
    for (Requirement each : requirements) {
      rules.add(new RowRule(results.size(), each.values().size(), each.subject(), each.remedy()));
      results.add(each.holds());
      results.addAll(each.values());
    }
    program = Program.of(results, node -> false);
  }

  /** Returns a screen that every row passes. */
  public static RowScreen none() {
    return new RowScreen(List.of());
  }

  public Optional<RowFault> firstFault(FieldBlock block) {
    Program.Columns columns = program.columns(block.size());
    for (int from = 0; from < block.size(); from += columns.capacity()) {
      int rows = Math.min(columns.capacity(), block.size() - from);
      columns.load(block, from, rows);
      columns.run(0, rows);
      for (int row = 0; row < rows; row++) {
        for (RowRule rule : rules) {
          if (columns.result(0, rule.place)[row] == 0) {
            return Optional.of(new RowFault(from + row, message(rule, columns, row)));
          }
        }
      }
    }
    return Optional.empty();
  }

  private static String message(RowRule rule, Program.Columns columns, int row) {
    List<Double> values =
        IntStream.rangeClosed(1, rule.values)
            .mapToObj(k -> columns.result(0, rule.place + k)[row])
            .toList();
    return Requirement.message(rule.subject, values, rule.remedy);
  }
}
