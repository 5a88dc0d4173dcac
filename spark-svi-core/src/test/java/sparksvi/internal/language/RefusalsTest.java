package sparksvi.internal.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static sparksvi.model.Distribution.bernoulli;
import static sparksvi.model.Distribution.binomial;
import static sparksvi.model.Distribution.categorical;
import static sparksvi.model.Distribution.dirichlet;
import static sparksvi.model.Distribution.exponential;
import static sparksvi.model.Distribution.flat;
import static sparksvi.model.Distribution.gamma;
import static sparksvi.model.Distribution.lkj;
import static sparksvi.model.Distribution.logNormal;
import static sparksvi.model.Distribution.mixture;
import static sparksvi.model.Distribution.multivariateNormal;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Distribution.pointMass;
import static sparksvi.model.Distribution.poisson;
import static sparksvi.model.Distribution.uniform;
import static sparksvi.model.Functions.diagonal;
import static sparksvi.model.Functions.exp;
import static sparksvi.model.Functions.log;
import static sparksvi.model.Functions.matrix;
import static sparksvi.model.Functions.sigmoid;
import static sparksvi.model.Functions.softmax;
import static sparksvi.model.Functions.vector;
import static sparksvi.model.Functions.where;

import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import sparksvi.BadInputException;
import sparksvi.FieldTable;
import sparksvi.internal.bayes.BayesPlan;
import sparksvi.internal.bayes.RowScreen.RowFault;
import sparksvi.model.Distribution;
import sparksvi.model.Expr;
import sparksvi.model.ModelRow;

/** Each refusal names the place, the value and the remedy. */
class RefusalsTest {
  private static final FieldTable TABLE =
      new FieldTable(1)
          .number("y", row -> 0)
          .vector("x", row -> new double[3])
          .grouping("g", row -> 0);
  private static final Expr HALVES = vector(0.5, 0.5);

  /** Past the first tile. */
  private static final int BAD_ROW = 290;

  private static void assertModel(Consumer<ModelRow> model, String... parts) {
    assertThatThrownBy(() -> TABLE.lower(model))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(parts);
  }

  /** The formula is of a vector of 2, named b. */
  private static void assertFormula(BiFunction<ModelRow, Expr, Expr> formula, String... parts) {
    assertModel(row -> row.term(formula.apply(row, row.sample("b", flat(), 2))), parts);
  }

  private static void assertPrior(Distribution prior, String... parts) {
    assertModel(row -> row.sample("p", prior), parts);
  }

  private static void assertOutcome(Function<Expr, Distribution> law, String... parts) {
    assertModel(row -> row.observe(row.field("y"), law.apply(row.sample("a", flat()))), parts);
  }

  @Test
  void shapesThatDoNotAgree() {
    String both = "'b', which is a vector of 2, and the field 'x', which is a vector of 3. ";
    assertFormula(
        (row, b) -> b.plus(row.field("x")), "add is given " + both + "Give them the same");
    assertFormula(
        (row, b) -> b.dot(row.field("x")), "matmul is given " + both + "The first's last");
    assertFormula(
        (row, b) -> softmax(b.sum()),
        "softmax is given a formula of 'b', which is one number. It needs");
    assertFormula(
        (row, b) -> diagonal(matrix(b, b)), "diagonal", "a matrix of 2 by 2. It needs a vector.");
    assertFormula((row, b) -> matrix(matrix(b, b)), "stack", "2 by 2", "no more axes");
    assertFormula(
        (row, b) -> b.slice(1, 1), "slice is given 'b'", "from 1 to 1 is empty. Let it end");
    assertModel(
        row -> row.sample("p", flat(), 2.5), "sample of 'p'", "cannot be 2.5. Give a whole");
    assertModel(
        row -> row.sample("p", flat(), row.field("y")), "sample of 'p'", "Give a plain number");
    assertModel(
        row -> row.sample("p", flat(), 1e5, 1e5),
        "sample of 'p'",
        "10,000,000,000 elements. Make it smaller.");
    assertModel(
        row -> row.sample("p", normal(HALVES, 1), 3),
        "Normal, which is a vector of 2. The value is a vector of 3. Give");
    assertOutcome(
        a -> normal(HALVES, 1),
        "observe is given the field 'y', which is one number",
        "Give the distribution's");
  }

  @Test
  void indicesThatCannotBe() {
    assertFormula((row, b) -> b.get(2), "index is given 'b'", "no element 2. Count from 0.");
    assertFormula((row, b) -> b.get(0.5), "index is given 'b'", "no element 0.5. Count from 0.");
    assertFormula(
        (row, b) -> b.get(b.size()),
        "is 2. As an index of 'b' it must be",
        "at most 1. Count from 0.");
    assertFormula(
        (row, b) -> b.get(b.sum()), "index is given 'b'", "cannot be a variable. Use a Mixture.");
    assertModel(
        row -> row.term(row.sample("p", flat(), 101).get(row.field("y"))),
        "'p', which is a vector of 101",
        "Declare the variable by that field");
  }

  @Test
  void distributionsThatDoNotFitTogether() {
    assertPrior(lkj(2, HALVES), "LKJ", "a vector of 2", "must be one number");
    assertPrior(
        multivariateNormal(0, HALVES), "MultivariateNormal", "a vector of 2", "must be square");
    assertPrior(
        multivariateNormal(vector(1, 2, 3), diagonal(HALVES)),
        "a vector of 3",
        "2 by 2",
        "as long as the matrix");
    assertPrior(
        mixture(HALVES, normal(0, 1)), "Mixture", "a vector of 2", "Give a weight for each");
    assertPrior(mixture(HALVES, flat(), flat(), flat()), "Mixture", "Give a weight for each");
    assertPrior(
        mixture(HALVES, dirichlet(vector(1)), dirichlet(HALVES)),
        "Mixture",
        "Dirichlet, which is a vector of 1",
        "one shape");
    assertPrior(
        mixture(HALVES, normal(0, 1), gamma(1, 1)),
        "A prior mixes",
        "a finite number, or a finite number above 0",
        "Give them the same");
    assertPrior(
        dirichlet(HALVES).truncated(0, 1), "Truncated is given Dirichlet", "such as Normal");
    assertPrior(normal(0, 1).ordered(), "sample of 'p'", "one number", "Give it a shape.");
    assertPrior(
        uniform(0, vector(1, 2)).ordered(),
        "ordered vector",
        "at most 1, and",
        "at most 2",
        "Give them the same ends.");
    assertPrior(poisson(1), "'p' is a whole number", "Sum it out");
    assertOutcome(
        a -> poisson(exp(a)).truncated(1, 5), "Poisson cannot be truncated", "subtract the log");
  }

  @Test
  void parametersOutOfRange() {
    assertPrior(normal(0, -1), "the scale of Normal is -1. It must be a finite number above 0.");
    assertPrior(uniform(5, 1), "the upper of Uniform is 1. It must be a finite number above 5.");
    assertPrior(dirichlet(vector(1, 0)), "the concentration of Dirichlet is 0. It must be");
    assertPrior(gamma(1, 1).truncated(-2, -1), "the range of a truncation is -2, -1. Give");
    assertPrior(
        multivariateNormal(0, matrix(vector(1, 2), vector(2, 1))),
        "MultivariateNormal is 1, 2, 2, 1. It must be symmetric");
    assertOutcome(
        a -> categorical(vector(0.5, 0.25)),
        "probabilities of Categorical is 0.75. It must be 1. Divide");
    assertOutcome(
        a -> normal(0, a),
        "the scale of Normal can be any number",
        "HalfNormal, or pass it through exp");
    assertOutcome(a -> normal(0, a.over(2)), "the scale of Normal can be any number");
    assertOutcome(
        a -> bernoulli(a.times(2).plus(1)),
        "the probability of Bernoulli can be any number",
        "sigmoid");
  }

  @Test
  void variablesInTheWrongPlace() {
    assertModel(
        row -> row.sample("p", normal(row.field("y"), 1)),
        "prior of 'p' uses 'y'",
        "Declare it by a field");
    assertModel(
        row -> row.sampleBy("g", "u", normal(row.samplePerRow("z", flat()), 1)),
        "prior of 'u' uses 'z'",
        "for each row");
    assertModel(
        row -> row.observe(row.sample("a", flat()), flat()),
        "observes 'a', which is not data. Move");
  }

  /** The field y is 1 but in one row, and the model has a variable a. */
  private static Optional<RowFault> screen(double bad, BiConsumer<ModelRow, Expr> model) {
    FieldTable table = new FieldTable(300).number("y", row -> row == BAD_ROW ? bad : 1);
    ModelGraph graph = FieldTable.graph(row -> model.accept(row, row.sample("a", flat())));
    return new BayesPlan(graph, table.slots()).screen().firstFault(table.block());
  }

  private static void assertRow(double bad, BiConsumer<ModelRow, Expr> model, String... parts) {
    RowFault fault = screen(bad, model).orElseThrow();
    assertThat(fault.row()).isEqualTo(BAD_ROW);
    assertThat(fault.message()).contains(parts);
  }

  @Test
  void weightsThatAreNotPlainData() {
    assertRow(
        -2,
        (row, a) -> row.observe(row.field("y"), normal(a, 1), row.field("y")),
        "the field 'y' is -2. As a weight it must be 0 or more.");
    assertModel(
        row -> row.observe(row.field("y"), normal(0, 1), row.sample("a", flat())),
        "A weight must be one number of the data.");
    assertModel(
        row -> row.observe(row.field("y"), normal(row.sample("a", flat()), 1), row.field("x")),
        "A weight must be one number of the data.");
  }

  @Test
  void rowsThatAModelCannotTake() {
    assertRow(
        2.5,
        (row, a) -> row.observe(row.field("y"), poisson(exp(a))),
        "the field 'y' is 2.5. Under Poisson it must be a whole number of at least 0. Mend the row");
    assertRow(
        4,
        (row, a) -> row.observe(row.field("y"), binomial(3, sigmoid(a))),
        "'y' is 4. Under Binomial",
        "at most 3");
    assertRow(
        -1,
        (row, a) -> row.observe(row.field("y"), mixture(HALVES, pointMass(0), gamma(exp(a), 1))),
        "'y' is -1. Under Mixture it must be 0, or a finite number above 0.");
    assertRow(
        0,
        (row, a) -> row.observe(row.field("y"), normal(a, row.field("y"))),
        "the scale of Normal is 0. It must be");
    assertRow(
        2,
        (row, a) -> row.observe(row.field("y"), normal(a, 1).censoredRight(row.field("y"))),
        "the condition of Censored is 2. It must be");
    assertRow(
        0,
        (row, a) -> row.term(a.times(log(row.field("y")))),
        "a formula of 'y' is -Infinity.",
        "put a where around it");
    assertRow(
        -1,
        (row, a) -> row.term(vector(a, 1).get(row.field("y"))),
        "'y' is -1. As an index",
        "Count from 0.");
  }

  @Test
  void rowsThatOnlyLookWrong() {
    assertThat(
            screen(0, (row, a) -> row.term(a.times(where(row.field("y"), log(row.field("y")), 0)))))
        .isEmpty();
    assertThat(
            screen(
                0,
                (row, a) ->
                    row.observe(row.field("y"), mixture(HALVES, logNormal(a, 1), exponential(1)))))
        .isEmpty();
    assertThat(screen(2.5, (row, a) -> row.observe(row.field("y"), pointMass(row.field("y")))))
        .isEmpty();
  }
}
