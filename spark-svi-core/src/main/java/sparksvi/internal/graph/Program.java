package sparksvi.internal.graph;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import sparksvi.internal.data.FieldBlock;

/**
 * Formulas as a list of operations on columns, in stages that can be run apart. It is immutable,
 * and can be sent to a task. Each thread runs it in a {@link Columns} of its own.
 */
public final class Program implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A tile's columns should stay in a core's cache, where they are few enough. */
  private static final int MAX_TILE = 256;

  private static final int MIN_TILE = 8;
  private static final int NUMBERS_IN_A_TILE = 1 << 21;

  private final int inputCount;
  private final List<Leaf> leaves;
  private final double[] constants;
  private final Op[] ops;

  /**
   * Three columns for each operation. The columns are the inputs, the other leaves, the constants
   * and the operations' results, in that order.
   */
  private final int[] operands;

  /** The columns that are the same all the way down, and are worked out once. */
  private final BitSet level = new BitSet();

  private final int[] stageStarts;
  private final int[][] results;

  /**
   * @param inputs formulas whose values the caller fills in, as it does for any other leaves
   * @param isLevel whether an input or leaf has one value for a whole tile
   * @param stages the results of each stage. One may use what an earlier one has worked out.
   */
  public Program(List<Node> inputs, Predicate<Node> isLevel, List<List<Node>> stages) {
    Set<Node> given = Set.copyOf(inputs);
    List<Node> all = Graph.parts(stages.stream().flatMap(List::stream).toList(), given::contains);
    Map<Node, Integer> columns = new HashMap<>();
    List<Node> others = ofOp(all, Op.LEAF).stream().filter(n -> !given.contains(n)).toList();
    List<Node> fixed = ofOp(all, Op.CONSTANT);
    for (List<Node> nodes : List.of(inputs, others, fixed)) {
      for (Node node : nodes) {
        level.set(columns.size(), node.op() == Op.CONSTANT || isLevel.test(node));
        columns.put(node, columns.size());
      }
    }
    inputCount = inputs.size();
    leaves = others.stream().map(Node::leaf).toList();
    constants = fixed.stream().mapToDouble(Node::constant).toArray();

    List<Node> steps = new ArrayList<>();
    stageStarts = new int[stages.size() + 1];
    results = new int[stages.size()][];
    for (int stage = 0; stage < stages.size(); stage++) {
      for (Node node : Graph.parts(stages.get(stage), columns::containsKey)) {
        if (columns.putIfAbsent(node, columns.size()) == null) {
          steps.add(node);
          boolean isFlat = node.args().stream().allMatch(arg -> level.get(at(columns, arg)));
          level.set(columns.size() - 1, isFlat);
        }
      }
      stageStarts[stage + 1] = steps.size();
      results[stage] = stages.get(stage).stream().mapToInt(node -> at(columns, node)).toArray();
    }
    ops = steps.stream().map(Node::op).toArray(Op[]::new);
    operands =
        steps.stream()
            .flatMapToInt(
                node ->
                    IntStream.range(0, 3)
                        .map(arg -> at(columns, node.arg(Math.min(arg, node.args().size() - 1)))))
            .toArray();
  }

  /** A program of one stage, whose leaves are all filled in by the caller. */
  public static Program of(List<Node> results, Predicate<Node> isLevel) {
    return new Program(List.of(), isLevel, List.of(results));
  }

  /** The leaves that are not among the inputs. */
  public List<Leaf> leaves() {
    return leaves;
  }

  /** The operations for each row in the stages before this one. */
  public int cost(int stages) {
    int first = firstResult();
    return stageStarts[stages] - level.get(first, first + stageStarts[stages]).cardinality();
  }

  /** Makes room for tiles of up to this many rows, or fewer if the program is long. */
  public Columns columns(int rows) {
    int room = NUMBERS_IN_A_TILE / (firstResult() + ops.length + 1);
    return new Columns(Math.min(rows, Math.max(MIN_TILE, Math.min(MAX_TILE, room))));
  }

  private int firstResult() {
    return inputCount + leaves.size() + constants.length;
  }

  private static List<Node> ofOp(List<Node> nodes, Op op) {
    return nodes.stream().filter(node -> node.op() == op).toList();
  }

  private static int at(Map<Node, Integer> columns, Node node) {
    return columns.getOrDefault(node, -1);
  }

  /** The numbers of one tile of rows. */
  public final class Columns {
    private final int capacity;
    private final double[][] columns;

    private Columns(int capacity) {
      this.capacity = capacity;
      columns = new double[firstResult() + ops.length][capacity];
      for (int index = 0; index < constants.length; index++) {
        Arrays.fill(columns[inputCount + leaves.size() + index], constants[index]);
      }
    }

    public int capacity() {
      return capacity;
    }

    public List<Leaf> leaves() {
      return leaves;
    }

    public double[] input(int index) {
      return columns[index];
    }

    public double[] leaf(int index) {
      return columns[inputCount + index];
    }

    /** Do not change it, since two results may be one column. */
    public double[] result(int stage, int index) {
      return columns[results[stage][index]];
    }

    /** Fills in the leaves that are fields. */
    public void load(FieldBlock block, int from, int rows) {
      for (int index = 0; index < leaves.size(); index++) {
        Leaf leaf = leaves.get(index);
        if (leaf.kind() == Leaf.Kind.NUMBER) {
          System.arraycopy(block.numbers(leaf.slot()), from, leaf(index), 0, rows);
        } else if (leaf.kind() == Leaf.Kind.ELEMENT) {
          block.vectors(leaf.slot()).copy(leaf.index(), from, rows, leaf(index));
        }
      }
    }

    public void run(int stage, int rows) {
      int first = firstResult();
      for (int step = stageStarts[stage]; step < stageStarts[stage + 1]; step++) {
        double[] a = columns[operands[3 * step]];
        double[] b = columns[operands[3 * step + 1]];
        double[] c = columns[operands[3 * step + 2]];
        double[] out = columns[first + step];
        if (level.get(first + step)) {
          Arrays.fill(out, 0, rows, ops[step].apply(a[0], b[0], c[0]));
        } else {
          ops[step].apply(a, b, c, out, rows);
        }
      }
    }
  }
}
