package sparksvi.internal.language;

import static java.lang.Double.POSITIVE_INFINITY;

import java.util.List;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Node;
import sparksvi.internal.language.BoundedLaws.BetaLaw;
import sparksvi.internal.language.BoundedLaws.ExponentialLaw;
import sparksvi.internal.language.BoundedLaws.GammaLaw;
import sparksvi.internal.language.BoundedLaws.InverseGammaLaw;
import sparksvi.internal.language.BoundedLaws.UniformLaw;
import sparksvi.internal.language.BoundedLaws.WeibullLaw;
import sparksvi.internal.language.CountLaws.BinomialLaw;
import sparksvi.internal.language.CountLaws.NegativeBinomialLaw;
import sparksvi.internal.language.CountLaws.PointMassLaw;
import sparksvi.internal.language.CountLaws.PoissonLaw;
import sparksvi.internal.language.SymmetricLaws.Half;
import sparksvi.internal.language.SymmetricLaws.LogNormal;
import sparksvi.internal.language.SymmetricLaws.Shifted;
import sparksvi.internal.language.SymmetricLaws.StandardLaplace;
import sparksvi.internal.language.SymmetricLaws.StandardLogistic;
import sparksvi.internal.language.SymmetricLaws.StandardNormal;
import sparksvi.internal.language.SymmetricLaws.StandardT;

/** The named distributions of one number, with the names of their parameters. */
public enum Catalog {
  NORMAL("mean scale"),
  STUDENT_T("degrees location scale"),
  CAUCHY("location scale"),
  LAPLACE("location scale"),
  LOGISTIC("location scale"),
  HALF_NORMAL("scale"),
  HALF_STUDENT_T("degrees scale"),
  HALF_CAUCHY("scale"),
  HALF_LAPLACE("scale"),
  LOG_NORMAL("mean scale"),
  EXPONENTIAL("rate"),
  GAMMA("shape rate"),
  INVERSE_GAMMA("shape scale"),
  WEIBULL("shape scale"),
  BETA("alpha beta"),
  UNIFORM("lower upper"),
  FLAT(""),
  HALF_FLAT(""),
  BERNOULLI("probability"),
  BINOMIAL("trials probability"),
  POISSON("rate"),
  NEGATIVE_BINOMIAL("mean dispersion"),
  POINT_MASS("value");

  private final String parameters;

  Catalog(String parameters) {
    this.parameters = parameters;
  }

  public static Catalog of(Step step) {
    return Operator.constant(Catalog.class, step);
  }

  List<String> parameters() {
    return parameters.isEmpty() ? List.of() : List.of(parameters.split(" "));
  }

  /** Returns the values that a parameter may have, given them all. */
  public Interval range(int parameter, List<Node> p) {
    Node any = p.get(parameter);
    if (this == POISSON || (this == NEGATIVE_BINOMIAL && parameter == 0)) {
      return Interval.positive(any).closed();
    }
    return switch (parameters().get(parameter)) {
      case "mean", "location", "value", "lower" -> Interval.all(any);
      case "upper" -> Interval.open(p.get(0), any.of(POSITIVE_INFINITY));
      case "probability" -> Interval.open(any.of(0), any.of(1)).closed();
      case "trials" -> Interval.counts(any.of(POSITIVE_INFINITY));
      default -> Interval.positive(any);
    };
  }

  public ScalarLaw law(List<Node> p, Graph graph) {
    Node one = graph.constant(1);
    return switch (this) {
      case NORMAL -> new Shifted(new StandardNormal(), p.get(0), p.get(1));
      case STUDENT_T -> new Shifted(new StandardT(p.get(0)), p.get(1), p.get(2));
      case CAUCHY -> new Shifted(new StandardT(one), p.get(0), p.get(1));
      case LAPLACE -> new Shifted(new StandardLaplace(), p.get(0), p.get(1));
      case LOGISTIC -> new Shifted(new StandardLogistic(), p.get(0), p.get(1));
      case HALF_NORMAL -> new Half(new StandardNormal(), p.get(0));
      case HALF_STUDENT_T -> new Half(new StandardT(p.get(0)), p.get(1));
      case HALF_CAUCHY -> new Half(new StandardT(one), p.get(0));
      case HALF_LAPLACE -> new ExponentialLaw(p.get(0).inverse());
      case LOG_NORMAL -> new LogNormal(new Shifted(new StandardNormal(), p.get(0), p.get(1)));
      case EXPONENTIAL -> new ExponentialLaw(p.get(0));
      case GAMMA -> new GammaLaw(p.get(0), p.get(1));
      case INVERSE_GAMMA -> new InverseGammaLaw(new GammaLaw(p.get(0), p.get(1)));
      case WEIBULL -> new WeibullLaw(p.get(0), p.get(1));
      case BETA -> new BetaLaw(p.get(0), p.get(1));
      case UNIFORM -> new UniformLaw(Interval.open(p.get(0), p.get(1)).closed());
      case FLAT -> new UniformLaw(Interval.all(one));
      case HALF_FLAT -> new UniformLaw(Interval.positive(one));
      case BERNOULLI -> new BinomialLaw(one, p.get(0));
      case BINOMIAL -> new BinomialLaw(p.get(0), p.get(1));
      case POISSON -> new PoissonLaw(p.get(0));
      case NEGATIVE_BINOMIAL -> new NegativeBinomialLaw(p.get(0), p.get(1));
      case POINT_MASS -> new PointMassLaw(p.get(0));
    };
  }
}
