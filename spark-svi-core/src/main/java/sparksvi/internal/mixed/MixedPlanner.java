package sparksvi.internal.mixed;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.Notes;
import sparksvi.internal.formula.Coding;
import sparksvi.internal.formula.CodingSurvey;
import sparksvi.internal.formula.Collinearity;
import sparksvi.internal.formula.DesignMatrix;
import sparksvi.internal.formula.DesignMoments;
import sparksvi.internal.formula.Expression;
import sparksvi.internal.formula.RegressionFormula;
import sparksvi.internal.formula.RegressionFormula.GroupTerm;
import sparksvi.internal.formula.RowSource;
import sparksvi.internal.settings.Settings;

/** Reads the training rows, refuses what cannot be fitted, and writes the model for the rest. */
public final class MixedPlanner {
  private static final int MOST_SLOPES = 20;
  private static final int MOST_REPEATS_NAMED = 8;

  private final MixedRequest request;
  private final PriorChoices priors;
  private final Coding coding;
  private final MixedRow designs;
  private final Expression response;
  private final MixedSurvey survey;

  private MixedPlanner(MixedRequest request, PriorChoices priors, Coding coding, RowSource source) {
    this.request = request;
    this.priors = priors;
    this.coding = coding;
    designs = new MixedRow(request, coding);
    response = designs.formula.response().orElseThrow();
    requireDistinctSlopes();
    survey = source.summarize(() -> new MixedSurvey(request, coding));
  }

  /** Reads the rows once, and once before that if there are levels, centres or knots to learn. */
  public static MixedSpec plan(
      MixedRequest request, Settings settings, Coding blank, RowSource source) {
    PriorChoices priors = new PriorChoices(settings.get(MixedSettings.PRIORS));
    RegressionFormula formula = request.parse();
    Expression left = formula.response().orElseThrow();
    List<Expression> variables = new ArrayList<>(formula.variables());
    List<Expression> numbers = new ArrayList<>(formula.offsets());
    if (MixedRow.factor(request, left, blank).isPresent()) {
      variables.add(left);
    } else {
      numbers.addAll(MixedRow.numbers(left));
    }
    Coding coding = CodingSurvey.learn(blank, variables, numbers, source);
    MixedPlanner planner = new MixedPlanner(request, priors, coding, source);
    planner.requireUsableRows();
    MixedSpec spec = planner.write();
    if (planner.survey.rows.dropped() > 0) {
      Notes.note(planner.survey.rows.note());
    }
    if (planner.survey.isBinary && !settings.isSet(MixedSettings.FAMILY)) {
      Notes.note(
          "The response is only 0 or 1, and is fitted as gaussian. For a logistic model, choose the family binomial.");
    }
    return spec;
  }

  private MixedSpec write() {
    DesignMoments moments = survey.fixed;
    int width = designs.fixed.columns().size();
    Collinearity found = new Collinearity(moments, width);
    if (found.kept().isEmpty() && designs.groups.isEmpty()) {
      throw designs.formula.whole().mistake("there is nothing to fit. Add a term or an intercept.");
    }
    boolean isGaussian = request.family() == MixedFamily.GAUSSIAN;
    if (isGaussian) {
      requireNoise(found);
    }
    double level = level(moments.mean(width));
    // A link's predictor can be moved only through an offset, which is not worth a field.
    boolean isShifted =
        designs.fixed.hasIntercept() && (isGaussian || !designs.formula.offsets().isEmpty());
    long rows = survey.rows.complete() - survey.weightless;
    MixedPlan plan =
        new MixedPlan(
            request,
            coding,
            ColumnScaling.ofFixed(designs.fixed, moments, found),
            slopes(),
            isShifted ? level : 0,
            isGaussian ? moments.deviation(width) : 1,
            designs.hasTwoCounts() || survey.hasProportions,
            isGaussian ? moments.weight() / rows : 1,
            rows,
            survey.rows.dropped(),
            survey.weightless,
            found.repeats().keySet().stream().map(this::columnName).toList());
    DefaultPriors usual = new DefaultPriors(plan, designs.fixed, moments, found, level);
    MixedSpec spec = new MixedSpec(plan, designs, usual, priors);
    if (!found.repeats().isEmpty()) {
      Notes.note(repeats(found));
    }
    return spec;
  }

  /** Without it, sigma's posterior piles up at 0 unless its prior keeps it away. */
  private void requireNoise(Collinearity found) {
    if (found.unexplained()
            < DefaultPriors.LEAST_NOISE * survey.fixed.deviation(designs.fixed.columns().size())
        && survey.fixed.rows() > found.kept().size()
        && !priors.hasAny(List.of("sigma"))) {
      throw response.mistake(
          "the terms give the response exactly, and leave no noise to fit. Remove the term that repeats it, or set a prior for sigma.");
    }
  }

  /** The linear predictor that gives the response its mean, which half a case keeps finite. */
  private double level(double mean) {
    double total = survey.fixed.weight();
    double offset = survey.weightedOffsets / total;
    return switch (request.family()) {
      case GAUSSIAN -> mean;
      case BINOMIAL -> Math.log((mean * total + 0.5) / ((1 - mean) * total + 0.5)) - offset;
      case POISSON, NEGATIVE_BINOMIAL -> Math.log(mean + 0.5 / total) - offset;
    };
  }

  /**
   * Centring a slope changes only what its intercept means, if the two are correlated. A prior that
   * the user set for that intercept is for the one in the summary, which then stays as it is.
   */
  private List<ColumnScaling> slopes() {
    List<ColumnScaling> scalings = new ArrayList<>();
    for (GroupTerm term : designs.formula.groups()) {
      DesignMatrix design = designs.groups.get(scalings.size());
      DesignMoments moments = survey.slopes.get(scalings.size());
      Collinearity found = new Collinearity(moments, design.columns().size());
      for (Map.Entry<Integer, List<Integer>> repeat : found.repeats().entrySet()) {
        int column = repeat.getKey();
        // All the levels of a factor may vary beside an intercept, since each has its own
        // deviation.
        if (repeat.getValue().size() < 2) {
          throw term.bar()
              .mistake(
                  "the slope %s is constant or repeats another. Remove it from this term."
                      .formatted(Messages.quote(design.columns().get(column).name())));
        }
      }
      boolean isStated =
          priors.hasAny(List.of(MixedSpec.deviationName(DesignMatrix.INTERCEPT, term), "sd"))
              || priors.hasAny(MixedSpec.correlationNames(term));
      scalings.add(ColumnScaling.ofSlopes(design, moments, term.isCorrelated() && !isStated));
    }
    return scalings;
  }

  private void requireDistinctSlopes() {
    Set<String> names = new HashSet<>();
    for (int index = 0; index < designs.groups.size(); index++) {
      GroupTerm term = designs.formula.groups().get(index);
      List<DesignMatrix.DesignColumn> columns = designs.groups.get(index).columns();
      if (columns.size() > MOST_SLOPES) {
        throw term.bar()
            .mistake(
                "each group would have %s, and %d is the most. For a factor f, write (1 | g) + (1 | g:f)."
                    .formatted(Messages.count(columns.size(), "effect"), MOST_SLOPES));
      }
      for (DesignMatrix.DesignColumn column : columns) {
        if (!names.add(MixedSpec.deviationName(column.name(), term))) {
          throw term.bar()
              .mistake(
                  "%s varies by %s a second time. Keep one, as in (1 | g) + (0 + x | g)."
                      .formatted(Messages.quote(column.name()), Messages.quote(term.grouping())));
        }
      }
    }
  }

  private void requireUsableRows() {
    survey.rows.requireSome();
    boolean isGaussian = request.family() == MixedFamily.GAUSSIAN;
    int width = designs.fixed.columns().size();
    if (survey.fixed.rows() == 0) {
      throw new BadInputException("Every row has a weight of 0, or no trials. Give some more.");
    } else if (survey.hasProportions && survey.hasFractionalWeights) {
      throw response.mistake(
          "the response is a proportion, so the weights %s are its trials, but some are not whole. Mend them."
              .formatted(Messages.quote(request.weightCol())));
    } else if (isGaussian && survey.fixed.deviation(width) == 0) {
      throw response.mistake(
          "the response is %s in every row. Choose one that varies."
              .formatted(Messages.number(survey.fixed.mean(width))));
    }
    for (int column = 0; column <= width; column++) {
      if (!Double.isFinite(survey.fixed.covariance(column, column))) {
        throw new BadInputException(
            "The values of %s are too large to square. Divide them by a power of ten."
                .formatted(Messages.quote(column < width ? columnName(column) : "" + response)));
      }
    }
    for (int index = 0; index < survey.groups.size(); index++) {
      GroupTerm term = designs.formula.groups().get(index);
      GroupCheck check = survey.groups.get(index);
      String name = Messages.quote(term.grouping());
      if (!check.hasSeveral()) {
        throw term.bar()
            .mistake(
                "%s has only the group %s, so nothing shows how groups differ. Remove the term."
                    .formatted(name, Messages.quote(check.anyLabel())));
      } else if (isGaussian && !check.hasRepeat()) {
        throw term.bar()
            .mistake(
                "each group of %s has one row, so its effects cannot be told from sigma. Remove the term."
                    .formatted(name));
      }
    }
  }

  private String repeats(Collinearity found) {
    int count = found.repeats().size();
    String each =
        found.repeats().entrySet().stream()
            .limit(MOST_REPEATS_NAMED)
            .map(
                repeat ->
                    Messages.quote(columnName(repeat.getKey()))
                        + (repeat.getValue().isEmpty()
                            ? " is 0 in every row"
                            : " is collinear with "
                                + Messages.list(
                                    repeat.getValue().stream().map(this::columnName).toList())))
            .collect(Collectors.joining("; "));
    return "Dropped %s of the design: %s%s."
        .formatted(
            Messages.count(count, "column"), each, count > MOST_REPEATS_NAMED ? "; and more" : "");
  }

  private String columnName(int column) {
    return designs.fixed.columns().get(column).name();
  }
}
