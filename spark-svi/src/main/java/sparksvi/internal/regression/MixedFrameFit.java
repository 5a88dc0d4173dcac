package sparksvi.internal.regression;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.bayes.BayesPlan;
import sparksvi.internal.bayes.BayesSettings;
import sparksvi.internal.fields.FrameFit;
import sparksvi.internal.formula.Coding;
import sparksvi.internal.language.FieldSlots;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.mixed.MixedFields;
import sparksvi.internal.mixed.MixedFit;
import sparksvi.internal.mixed.MixedPlan;
import sparksvi.internal.mixed.MixedPlanner;
import sparksvi.internal.mixed.MixedRequest;
import sparksvi.internal.mixed.MixedSettings;
import sparksvi.internal.mixed.MixedSpec;
import sparksvi.internal.posterior.InferenceMonitor;
import sparksvi.internal.settings.Settings;

/** Fits a mixed model to a frame. */
public final class MixedFrameFit {
  private MixedFrameFit() {}

  /** Refuses what a schema shows to be wrong, and returns it with the model's columns. */
  public static StructType schema(StructType input, Settings settings) {
    coding(input, MixedRequest.of(settings, List.of(input.fieldNames())));
    return MixedPredictions.withOutputs(input, settings);
  }

  public static MixedFit run(Dataset<?> data, Settings settings, InferenceMonitor monitor) {
    MixedRequest request = MixedRequest.of(settings, List.of(data.columns()));
    Coding blank = coding(data.schema(), request);
    MixedSpec spec =
        MixedPlanner.plan(request, settings, blank, FormulaFrame.source(data, blank.columns()));

    Settings engine = MixedSettings.ofEngine(settings, spec.model().toJson());
    ModelGraph graph = BayesSettings.graph(engine);
    BayesPlan plan = new BayesPlan(graph, slots(graph, spec.plan()));
    TrainingFields fields = new TrainingFields(data, spec.plan());
    return new MixedFit(
        spec.plan(),
        spec.legend(),
        FrameFit.run(data.sparkSession(), plan, fields, engine, monitor));
  }

  private static FieldSlots slots(ModelGraph graph, MixedPlan plan) {
    List<String> numbers =
        graph.fields().stream().filter(name -> !name.equals(MixedFields.DESIGN)).toList();
    int width = plan.fixed().size();
    return width == 0
        ? new FieldSlots(numbers, List.of(), List.of(), graph.groupings())
        : new FieldSlots(numbers, List.of(MixedFields.DESIGN), List.of(width), graph.groupings());
  }

  private static Coding coding(StructType schema, MixedRequest request) {
    Coding blank = FormulaFrame.blankCoding(schema, request.columns());
    int weights = blank.columns().indexOf(request.weightCol());
    if (request.hasWeights() && !FormulaFrame.isNumeric(blank.types().get(weights))) {
      throw new BadInputException(
          "The weights %s are not numbers. Cast them."
              .formatted(Messages.quote(request.weightCol())));
    }
    return blank;
  }
}
