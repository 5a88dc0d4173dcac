package sparksvi.internal.mixed;

import static sparksvi.model.Functions.vector;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import sparksvi.internal.formula.DesignMatrix;
import sparksvi.internal.formula.RegressionFormula.GroupTerm;
import sparksvi.internal.mixed.ColumnScaling.ScaledColumn;
import sparksvi.internal.mixed.MixedLegend.NamedParameter;
import sparksvi.model.Distribution;
import sparksvi.model.Expr;
import sparksvi.model.Functions;
import sparksvi.model.ModelRow;
import sparksvi.model.ModelSpec;

/**
 * Writes a plan as a model of the language. Its variables are on the engine's scales. Its priors
 * are on the user's, as are the derived {@link #PARAMETERS} and each term's {@link #effects}.
 */
public final class MixedSpec {
  static final String PARAMETERS = "parameters";
  static final String AT_THE_MEANS = " at the means";

  private static final String COEFFICIENTS = "beta";

  private final MixedPlan plan;
  private final MixedRow designs;
  private final DefaultPriors usual;
  private final PriorChoices chosen;
  private final List<NamedParameter> names = new ArrayList<>();
  private final List<Expr> values = new ArrayList<>();
  private final Map<String, String> variables = new TreeMap<>();
  private final ModelSpec model;

  MixedSpec(MixedPlan plan, MixedRow designs, DefaultPriors usual, PriorChoices chosen) {
    this.plan = plan;
    this.designs = designs;
    this.usual = usual;
    this.chosen = chosen;
    model = ModelSpec.of(this::trace);
    chosen.requireAllKnown();
  }

  public MixedPlan plan() {
    return plan;
  }

  public ModelSpec model() {
    return model;
  }

  public MixedLegend legend() {
    return new MixedLegend(names, variables);
  }

  static String effects(int term) {
    return "effects" + term;
  }

  static String deviationName(String column, GroupTerm term) {
    return "sd(%s|%s)".formatted(brief(column), term.grouping());
  }

  /** The names that set the prior of a term's correlations. */
  static List<String> correlationNames(GroupTerm term) {
    return List.of("cor(" + term.grouping() + ")", "cor");
  }

  private static String brief(String column) {
    return column.equals(DesignMatrix.INTERCEPT) ? "1" : column;
  }

  private void trace(ModelRow row) {
    MixedFields fields = new MixedFields(plan);
    List<Expr> parts = new ArrayList<>();
    if (plan.fixed().size() > 0) {
      parts.add(row.field(MixedFields.DESIGN).dot(coefficients(row)));
    }
    for (int term = 0; term < plan.slopes().size(); term++) {
      List<Expr> effects = groupEffects(row, term);
      for (int k = 0; k < effects.size(); k++) {
        boolean isIntercept = k == 0 && designs.groups.get(term).hasIntercept();
        Expr effect = effects.get(k);
        parts.add(isIntercept ? effect : effect.times(row.field(MixedFields.slope(term, k))));
      }
    }
    if (fields.hasOffset) {
      parts.add(row.field(MixedFields.OFFSET));
    }
    Distribution outcome = outcome(row, fields, parts.stream().reduce(Expr::plus).orElseThrow());
    if (fields.hasWeight) {
      row.observe(row.field(MixedFields.RESPONSE), outcome, row.field(MixedFields.WEIGHT));
    } else {
      row.observe(row.field(MixedFields.RESPONSE), outcome);
    }
    row.derive(PARAMETERS, vector(values.toArray(Expr[]::new)));
  }

  private Expr coefficients(ModelRow row) {
    ColumnScaling scaling = plan.fixed();
    Expr beta = row.sample(COEFFICIENTS, Distribution.flat(), scaling.size());
    List<Expr> elements = IntStream.range(0, scaling.size()).mapToObj(beta::get).toList();
    for (int place = 0; place < scaling.size(); place++) {
      ScaledColumn column = scaling.columns().get(place);
      variables.put(COEFFICIENTS + "[" + place + "]", column.name());
      Expr value = onUsersScale(scaling, place, elements);
      if (place == 0 && designs.fixed.hasIntercept()) {
        intercept(row, value.plus(plan.shift()), elements);
        continue;
      }
      String term = designs.fixed.columns().get(column.source()).term();
      StatedPrior prior =
          chosen.choose(usual.coefficient(place), List.of(column.name(), term, "coefficients"));
      prior.constrain(row, value);
      report(column.name(), prior.toString(), value);
    }
    variables.put(COEFFICIENTS, "the coefficients");
    return beta;
  }

  private void intercept(ModelRow row, Expr value, List<Expr> beta) {
    StatedPrior prior =
        chosen.choose(usual.intercept(), List.of(DesignMatrix.INTERCEPT, "intercept"));
    boolean isCentred = beta.size() > 1 && !chosen.hasAny(List.of(DesignMatrix.INTERCEPT));
    double[] means = IntStream.range(0, beta.size()).mapToDouble(usual::mean).toArray();
    prior.constrain(
        row, isCentred ? sum(beta, k -> plan.fixed().apply(k, means)).plus(plan.shift()) : value);
    report(DesignMatrix.INTERCEPT, prior + (isCentred ? AT_THE_MEANS : ""), value);
  }

  private List<Expr> groupEffects(ModelRow row, int index) {
    GroupTerm term = designs.formula.groups().get(index);
    ColumnScaling scaling = plan.slopes().get(index);
    int size = scaling.size();
    List<Expr> deviations = new ArrayList<>();
    List<String> priors = new ArrayList<>();
    for (ScaledColumn column : scaling.columns()) {
      String name = deviationName(column.name(), term);
      StatedPrior prior = chosen.choose(usual.deviation(column.scale()), List.of(name, "sd"));
      String variable = "sd" + index + "_" + deviations.size();
      variables.put(variable, name);
      deviations.add(row.sample(variable, prior.inUnitsOf(plan.unit() / column.scale())));
      priors.add(prior.toString());
    }

    String variable = "u" + index;
    variables.put(variable, "the effects of " + term.grouping());
    Expr scales = vector(deviations.toArray(Expr[]::new));
    Distribution law = Distribution.normal(0, size == 1 ? deviations.get(0) : scales);
    if (size > 1 && term.isCorrelated()) {
      law = Distribution.multivariateNormal(0, scales, correlations(row, index, scales, priors));
    } else {
      for (int k = 0; k < size; k++) {
        String name = deviationName(scaling.columns().get(k).name(), term);
        report(name, priors.get(k), onUsersScale(scaling, k, deviations));
      }
    }
    Expr all = row.sampleBy(MixedFields.grouping(term), variable, law);
    List<Expr> effects =
        size == 1 ? List.of(all) : IntStream.range(0, size).mapToObj(all::get).toList();
    row.derive(
        effects(index),
        vector(
            IntStream.range(0, size)
                .mapToObj(k -> onUsersScale(scaling, k, effects))
                .toArray(Expr[]::new)));
    return effects;
  }

  /** Reports a correlated term, and returns the engine's correlation matrix. */
  private Expr correlations(ModelRow row, int index, Expr scales, List<String> priors) {
    GroupTerm term = designs.formula.groups().get(index);
    ColumnScaling scaling = plan.slopes().get(index);
    int size = scaling.size();
    StatedPrior prior = chosen.choose(usual.correlation(), correlationNames(term));
    variables.put("cor" + index, correlationNames(term).get(0));
    Expr correlation = row.sample("cor" + index, Distribution.lkj(size, prior.at(0)));

    double[][] map = new double[size][size];
    for (int cell = 0; cell < size * size; cell++) {
      map[cell / size][cell % size] = plan.unit() * scaling.weight(cell % size, cell / size);
    }
    Expr factor = Functions.matrix(map).dot(Functions.diagonal(scales));
    Expr covariance = factor.dot(correlation).dot(factor.transposed());
    boolean isCentred = scaling.columns().stream().anyMatch(column -> column.centre() != 0);
    List<String> columns = scaling.columns().stream().map(ScaledColumn::name).toList();
    List<Expr> deviations = new ArrayList<>();
    for (int k = 0; k < size; k++) {
      deviations.add(Functions.sqrt(covariance.get(k).get(k)));
      report(
          deviationName(columns.get(k), term),
          priors.get(k) + (isCentred && k == 0 ? AT_THE_MEANS : ""),
          deviations.get(k));
    }
    for (int i = 0; i < size; i++) {
      for (int j = i + 1; j < size; j++) {
        report(
            "cor(%s,%s|%s)".formatted(brief(columns.get(i)), columns.get(j), term.grouping()),
            prior + (isCentred && i == 0 ? AT_THE_MEANS : ""),
            covariance.get(i).get(j).over(deviations.get(i).times(deviations.get(j))));
      }
    }
    return correlation;
  }

  private Distribution outcome(ModelRow row, MixedFields fields, Expr predictor) {
    return switch (plan.family()) {
      case GAUSSIAN -> {
        // Sigma is that of a row whose weight is 1, and the engine's that of an average row.
        double root = Math.sqrt(plan.meanWeight());
        Expr sigma = positive(row, "sigma", usual.deviation(1 / root), plan.unit() * root);
        yield Distribution.normal(
            predictor, fields.hasNoise ? sigma.times(row.field(MixedFields.NOISE)) : sigma);
      }
      case BINOMIAL ->
          plan.hasTrials()
              ? Distribution.binomial(row.field(MixedFields.TRIALS), Functions.sigmoid(predictor))
              : Distribution.bernoulli(Functions.sigmoid(predictor));
      case POISSON -> Distribution.poisson(Functions.exp(predictor));
      case NEGATIVE_BINOMIAL ->
          Distribution.negativeBinomial(
              Functions.exp(predictor), positive(row, "dispersion", usual.dispersion(), 1));
    };
  }

  private Expr positive(ModelRow row, String name, StatedPrior otherwise, double unit) {
    StatedPrior prior = chosen.choose(otherwise, List.of(name));
    Expr variable = row.sample(name, prior.inUnitsOf(unit));
    report(name, prior.toString(), variable.times(unit));
    return variable;
  }

  private Expr onUsersScale(ColumnScaling scaling, int place, List<Expr> engines) {
    return sum(engines, k -> scaling.weight(k, place));
  }

  /** A weighted sum of the engine's values, in the response's unit. */
  private Expr sum(List<Expr> engines, IntToDoubleFunction weights) {
    Expr[] parts =
        IntStream.range(0, engines.size())
            .filter(k -> weights.applyAsDouble(k) != 0)
            .mapToObj(k -> engines.get(k).times(plan.unit() * weights.applyAsDouble(k)))
            .toArray(Expr[]::new);
    return parts.length == 1 ? parts[0] : vector(parts).sum();
  }

  private void report(String name, String prior, Expr value) {
    names.add(new NamedParameter(name, prior));
    values.add(value);
  }
}
