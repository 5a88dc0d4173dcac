package sparksvi.internal.models.traced;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.Support;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.language.Analysis;
import sparksvi.internal.language.Arithmetic;
import sparksvi.internal.language.FieldSlots;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.language.Operator;
import sparksvi.internal.language.Scope;
import sparksvi.internal.language.Shape;
import sparksvi.internal.language.Step;
import sparksvi.internal.model.Site;
import sparksvi.internal.models.traced.TensorOperation.EntrySums;
import sparksvi.internal.models.traced.TensorOperation.MappedInto;

/**
 * Turns a model's values into formulas and tensors, and lists the operations that work the tensors
 * out. A value stays inside the formula that uses it unless it is summed, transposed or multiplied
 * as a matrix.
 */
final class Tape {
  /** A formula's pass over one cell, in multiply-adds of a dense product. */
  private static final double WORK_PER_CELL = 50;

  final Outline outline;
  final Analysis analysis;
  final Kernels kernels;

  private final List<TensorOperation> globalOperations = new ArrayList<>();
  private final List<TensorOperation> rowOperations = new ArrayList<>();
  private final List<BlockTensor> computed = new ArrayList<>();
  private final Map<Integer, BlockTensor> tensors = new HashMap<>();
  private final Map<Integer, BlockTensor> draws = new HashMap<>();
  private final Map<Integer, BlockTensor> linears = new HashMap<>();
  private final Set<BlockTensor> read = new HashSet<>();

  /** Whether the globals want their adjoints. */
  final boolean learns;

  /** That of one row's gradient, in multiply-adds of a dense product. */
  double work;

  Tape(Outline outline, int columns, boolean learns, Kernels kernels) {
    this.outline = outline;
    this.learns = learns;
    this.kernels = kernels;
    ModelGraph graph = outline.graph();
    analysis =
        new Analysis(graph, new FieldSlots(List.of(), graph.fields(), List.of(columns), List.of()));
    for (int position = 0; position < graph.steps().size(); position++) {
      if (isOfRows(position) && analysis.shape(position).size() == 2) {
        throw outline.refusal(position, "it has no matrices that differ by row");
      }
    }
  }

  boolean isOfRows(int position) {
    return analysis.scope(position).isOfRows();
  }

  boolean wantsAdjoint(int position) {
    Scope scope = analysis.scope(position);
    return scope.hasRowLatents() || (learns && !scope.variables().isEmpty());
  }

  /** Returns an empty formula over the cells of a step. */
  CellFormula over(int position) {
    return new CellFormula(analysis.shape(position), isOfRows(position));
  }

  /** Returns a value's formula, stretched to a grid. */
  Node node(int position, CellFormula formula) {
    int source = outline.source(position);
    Node node = formula.steps.get(source);
    if (node == null) {
      node = translate(source, formula);
      formula.steps.put(source, node);
    }
    return node;
  }

  List<Node> args(Step step, CellFormula formula) {
    return step.args().stream().map(arg -> node(arg, formula)).toList();
  }

  /** Returns a variable's draw, which for one between 0 and 1 is its logit. */
  BlockTensor draw(int variable) {
    return draws.computeIfAbsent(variable, this::blank);
  }

  /** Returns a positive variable's {@link Site#linear}. */
  BlockTensor linear(int variable) {
    BlockTensor draw = draw(variable);
    List<Integer> shape = analysis.shape(variable);
    int size = draw.isOfRows ? draw.size : shape.size() == 2 ? shape.get(0) : 1;
    return linears.computeIfAbsent(
        variable, key -> new BlockTensor(size, draw.isOfRows, draw.wantsAdjoint));
  }

  /** Returns all of a value's numbers. */
  BlockTensor tensor(int position) {
    int source = outline.source(position);
    Step step = outline.step(source);
    if (step.operator() == Operator.SAMPLE && outline.support(source) != Support.UNIT) {
      return draw(source);
    }
    BlockTensor tensor = tensors.get(source);
    if (tensor == null) {
      tensor = step.operator() == Operator.CONSTANT ? constant(source) : compute(source);
      tensors.put(source, tensor);
    }
    return tensor;
  }

  /** Returns the two factors of a product that has a matrix, as {@link ProductCells} takes them. */
  List<BlockTensor> factors(int product) {
    int left = outline.step(product).arg(0);
    int right = outline.step(product).arg(1);
    if (analysis.shape(right).size() == 1) {
      return List.of(tensor(right), transposed(left));
    } else if (analysis.shape(left).size() == 1) {
      return List.of(tensor(left), tensor(right));
    } else if (analysis.shape(left).get(0) > RowBlock.MAX_ROWS) {
      throw outline.refusal(product, "the first of two matrices may have at most 256 rows");
    }
    return List.of(transposed(left), tensor(right));
  }

  /** Returns a tensor of zeros, for {@link #add} to fill. */
  BlockTensor computed(BlockTensor blank) {
    computed.add(blank);
    return blank;
  }

  /** Lists the operation that adds a formula's cells to a tensor. */
  void add(CellFormula formula, Node value, StridedView target) {
    operations(formula.isOfRows).add(new MappedInto(map(formula, value), target));
  }

  CellMap map(CellFormula formula, Node value) {
    CellMap map = new CellMap(formula, value, kernels);
    map.tensors().forEach(read::add);
    work += formula.isOfRows ? WORK_PER_CELL * formula.columns() : 0;
    return map;
  }

  /** Whether any formula reads this tensor. */
  boolean isRead(BlockTensor tensor) {
    return read.contains(tensor);
  }

  /** Works out the tensors that differ by row, or else those that do not. */
  void forward(boolean ofRows, RowBlock block) {
    computed.stream()
        .filter(tensor -> tensor.isOfRows == ofRows)
        .forEach(tensor -> tensor.clear(block.size()));
    operations(ofRows).forEach(operation -> operation.forward(block));
  }

  /** In the order in which they run forwards. */
  List<TensorOperation> operations(boolean ofRows) {
    return ofRows ? rowOperations : globalOperations;
  }

  private Node translate(int position, CellFormula formula) {
    Step step = outline.step(position);
    List<Integer> shape = analysis.shape(position);
    boolean fills = shape.equals(formula.shape) && isOfRows(position) == formula.isOfRows;
    if (step.operator() == Operator.ARITHMETIC) {
      return Arithmetic.of(step).apply(args(step, formula));
    } else if (step.operator() == Operator.SIZE) {
      return formula.graph.constant(analysis.shape(step.arg(0)).get(0));
    } else if (step.values().size() == 1) {
      return formula.graph.constant(step.values().get(0));
    } else if (step.operator() == Operator.SAMPLE) {
      Node draw = formula.leaf(StridedView.of(draw(position), shape));
      return outline.support(position) == Support.UNIT ? draw.map(Op.SIGMOID) : draw;
    } else if (step.operator() == Operator.FIELD && fills) {
      // Each mention of the field is a step of its own, and they share a leaf.
      return formula.steps.computeIfAbsent(-1, key -> formula.leaf(new FieldCells()));
    } else if (step.operator() == Operator.MATMUL && fills && !shape.isEmpty()) {
      List<BlockTensor> factors = factors(position);
      work += formula.isOfRows ? 3.0 * factors.get(1).size : 0;
      int width = analysis.shape(step.arg(1)).get(0);
      return formula.leaf(new ProductCells(factors.get(0), factors.get(1), width, kernels));
    }
    return formula.leaf(StridedView.of(tensor(position), shape));
  }

  private BlockTensor compute(int position) {
    Step step = outline.step(position);
    List<Integer> shape = analysis.shape(position);
    if (step.operator() == Operator.TRANSPOSE) {
      return shape.size() == 2 ? transposed(step.arg(0)) : tensor(step.arg(0));
    } else if (step.operator() == Operator.OBSERVE || step.operator() == Operator.TERM) {
      throw outline.refusal(position, "it is used as a value");
    }
    BlockTensor out = computed(blank(position));
    StridedView target = StridedView.of(out, shape);
    boolean sums =
        step.operator() == Operator.SUM || (step.operator() == Operator.MATMUL && shape.isEmpty());
    if (step.operator() == Operator.SUM && outline.step(step.arg(0)).operator() == Operator.FIELD) {
      operations(true).add(new EntrySums(out));
    } else if (sums) {
      CellFormula terms = new CellFormula(analysis.shape(step.arg(0)), out.isOfRows);
      add(terms, args(step, terms).stream().reduce(Node::times).orElseThrow(), target);
    } else {
      CellFormula cells = over(position);
      add(cells, node(position, cells), target);
    }
    return out;
  }

  private BlockTensor transposed(int matrix) {
    CellFormula cells = over(matrix);
    BlockTensor out = computed(blank(matrix));
    add(cells, node(matrix, cells), new StridedView(out, 0, cells.columns(), 1));
    return out;
  }

  private BlockTensor constant(int position) {
    List<Double> values = outline.step(position).values();
    CellFormula cells = over(position);
    BlockTensor out = blank(position);
    out.clear(0);
    for (int i = 0; i < values.size(); i++) {
      out.value[i % cells.columns() * cells.rows(0) + i / cells.columns()] =
          values.get(i).floatValue();
    }
    return out;
  }

  private BlockTensor blank(int position) {
    int size = (int) Shape.size(analysis.shape(position));
    return new BlockTensor(size, isOfRows(position), wantsAdjoint(position));
  }
}
