package sparksvi.internal.bayes;

import java.io.Serializable;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.language.Analysis;
import sparksvi.internal.language.FieldSlots;
import sparksvi.internal.language.Lowering;
import sparksvi.internal.language.Lowering.Drawn;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.posterior.Diagnosis;
import sparksvi.internal.posterior.PosteriorDraws;

/**
 * A fitted model of the language. It never changes.
 *
 * @param isPrior whether the variables are drawn from their priors, and have no stored draws
 */
public record BayesFit(
    ModelGraph graph,
    FieldSlots slots,
    List<GroupTable> groups,
    Layout layout,
    boolean isPrior,
    PosteriorDraws draws,
    Diagnosis diagnosis)
    implements Serializable {

  /** Returns the fit with only its first so many draws. */
  public BayesFit thinned(int most) {
    return new BayesFit(graph, slots, groups, layout, isPrior, draws.first(most), diagnosis);
  }

  Lowering lowering(Drawn... drawn) {
    Set<Drawn> all = isPrior ? EnumSet.of(Drawn.SHARED) : EnumSet.noneOf(Drawn.class);
    all.addAll(List.of(drawn));
    return new Lowering(new Analysis(graph, slots), all);
  }
}
