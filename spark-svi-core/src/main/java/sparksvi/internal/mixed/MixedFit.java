package sparksvi.internal.mixed;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import sparksvi.internal.Json;
import sparksvi.internal.bayes.BayesFiles;
import sparksvi.internal.bayes.BayesFit;
import sparksvi.internal.bayes.DrawStatistics;
import sparksvi.internal.bayes.SharedQuantities;
import sparksvi.internal.format.Folder;
import sparksvi.internal.formula.RegressionFormula.GroupTerm;
import sparksvi.internal.mixed.ColumnScaling.ScaledColumn;
import sparksvi.internal.posterior.Diagnosis;
import sparksvi.internal.posterior.Doubt;

/** A fitted mixed model, which gives the engine's results the user's names and scales. */
public record MixedFit(MixedPlan plan, MixedLegend legend, BayesFit posterior)
    implements Serializable {
  private static final String FILE = "mixed.json";

  /** How one group departs from the fixed effects in one term, such as {@code (Intercept)}. */
  public record GroupEffect(
      String grouping, String level, String term, DrawStatistics statistics) {}

  record SavedMixed(MixedPlan plan, MixedLegend legend) {}

  public static MixedFit read(Folder folder) throws IOException {
    try (InputStream in = folder.open(FILE)) {
      SavedMixed saved = Json.MAPPER.readerFor(SavedMixed.class).readValue(in);
      if (saved == null || saved.plan == null || saved.legend == null) {
        throw new IOException(FILE + " lacks its plan or its legend");
      }
      return new MixedFit(saved.plan, saved.legend, BayesFiles.read(folder));
    }
  }

  public void write(Folder folder) throws IOException {
    folder.writeJson(FILE, new SavedMixed(plan, legend));
    BayesFiles.write(folder, posterior);
  }

  /** In the order of the legend's parameters, with 90% intervals. */
  public List<DrawStatistics> statistics() {
    return new SharedQuantities(posterior).summary(MixedSpec.PARAMETERS, (name, each) -> each);
  }

  /** By parameter, and then by draw. */
  public double[][] draws() {
    return new SharedQuantities(posterior).draws(MixedSpec.PARAMETERS);
  }

  /** Term by term, and within each, group by group. */
  public List<GroupEffect> groupEffects() {
    SharedQuantities quantities = new SharedQuantities(posterior);
    List<GroupTerm> terms = plan.request().parse().groups();
    List<GroupEffect> effects = new ArrayList<>();
    for (int index = 0; index < terms.size(); index++) {
      GroupTerm term = terms.get(index);
      List<String> labels = labels(term);
      List<ScaledColumn> columns = plan.slopes().get(index).columns();
      List<DrawStatistics> all = quantities.summary(MixedSpec.effects(index), (name, each) -> each);
      for (int k = 0; k < all.size(); k++) {
        effects.add(
            new GroupEffect(
                term.grouping(),
                MixedFields.shown(labels.get(k / columns.size())),
                columns.get(k % columns.size()).name(),
                all.get(k)));
      }
    }
    return effects;
  }

  public Map<String, Integer> groupCounts() {
    Map<String, Integer> counts = new LinkedHashMap<>();
    for (GroupTerm term : plan.request().parse().groups()) {
      counts.put(term.grouping(), labels(term).size());
    }
    return counts;
  }

  public Diagnosis diagnosis() {
    Diagnosis found = posterior.diagnosis();
    List<Doubt> doubts =
        found.doubts().stream()
            .map(
                doubt ->
                    new Doubt(
                        doubt.cause(),
                        doubt.variables().stream().map(this::usersName).distinct().toList()))
            .toList();
    return new Diagnosis(
        doubts,
        found.passes(),
        found.paretoK(),
        found.effectiveDraws(),
        found.logEvidence() + plan.logJacobian());
  }

  private String usersName(String element) {
    String variable = element.split("\\[", 2)[0];
    return legend
        .variables()
        .getOrDefault(element, legend.variables().getOrDefault(variable, element));
  }

  private List<String> labels(GroupTerm term) {
    int grouping = posterior.slots().groupings().indexOf(MixedFields.grouping(term));
    return posterior.groups().get(grouping).labels();
  }
}
