package sparksvi.internal.model.def;

import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.GlobalParameters;
import sparksvi.internal.model.Narrowing;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.WarmStart;
import sparksvi.internal.model.poisson.Annealing;
import sparksvi.internal.model.poisson.FactorSearch;
import sparksvi.internal.model.poisson.Factorization;
import sparksvi.internal.model.poisson.Sweeps;

/** Finds the topics as a Poisson factorization, and then the tree above them. */
record DefWarmStart(DefModel model, WarmStart.WarmStartSetup setup) implements WarmStart {
  /** Collapsed sweeps smooth by themselves, and do best under about half of the usual shapes. */
  private static final double ROW_SHAPE = 0.05;

  private static final double COLUMN_SHAPE = 0.05;

  /** One token is too small a part of a shape this large to be worth leaving out. */
  private static final double LARGE_SHAPE = 20;

  @Override
  public Warmed run(Pass.Runner runner) {
    Sweeps topics = findTopics(runner);
    FactorTree tree = FactorTree.grow(topics, model.widths(), runner);
    Warmed warmed =
        new StartingPosterior(model, tree, setup.data().rows())
            .from(topics.columnCounts(), (double) setup.data().rows() / topics.rows());
    DefModel whole = model.withLearned(warmed.priors());
    runner.run(
        new HandOverPass(whole.withoutIdleFactors(), topics.width()),
        new GlobalParameters(Narrowing.of(whole).narrowGlobals(warmed.globals())));
    return warmed;
  }

  /** The data may have fewer columns than the model. */
  Sweeps findTopics(Pass.Runner runner) {
    DefPriors priors = model.priors();
    DataShape data = setup.data();
    int width = model.widths().get(0);
    double rowShape = model.localPriors(0).get(0).shape();
    double columnShape = priors.weights().shape();
    double typicalShape = data.total() / width / Math.max(data.rows(), data.columns());
    if (model.dense() && typicalShape > LARGE_SHAPE) {
      return Annealing.run(
          new Factorization(data.columns(), rowShape, columnShape, true), width, setup, runner);
    }
    return FactorSearch.run(collapsed(model, data.columns()), width, setup, runner);
  }

  /** Returns what collapsed sweeps fit in place of the model's bottom layer. */
  static Factorization collapsed(DefModel model, int columns) {
    DefPriors priors = model.priors();
    boolean isRowShapeOpen =
        priors.isOpen(model.depth() == 1 ? DefPriors.TOP_SHAPE : DefPriors.LAYER_SHAPE);
    return new Factorization(
        columns,
        isRowShapeOpen ? ROW_SHAPE : model.localPriors(0).get(0).shape(),
        priors.isOpen(DefPriors.WEIGHT_SHAPE) ? COLUMN_SHAPE : priors.weights().shape(),
        model.dense());
  }
}
