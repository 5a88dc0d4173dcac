package sparksvi.internal.regression;

import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.fields.FrameFit;
import sparksvi.internal.formula.Coding;
import sparksvi.internal.mixed.MixedEncoder.RowUse;
import sparksvi.internal.mixed.MixedFit;
import sparksvi.internal.mixed.MixedPlan;
import sparksvi.internal.mixed.MixedPlanner;
import sparksvi.internal.mixed.MixedRequest;
import sparksvi.internal.mixed.MixedSettings;
import sparksvi.internal.mixed.MixedSpec;
import sparksvi.internal.posterior.InferenceMonitor;
import sparksvi.internal.score.FrameColumns;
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
    Dataset<?> fields = EncodedFrame.of(used(data, spec.plan()), spec.plan(), RowUse.FIT).frame();
    Settings engine = MixedSettings.ofEngine(settings, spec.model().toJson());
    return new MixedFit(spec.plan(), spec.legend(), FrameFit.run(fields, engine, monitor));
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

  private static Dataset<?> used(Dataset<?> data, MixedPlan plan) {
    List<String> columns = plan.coding().columns();
    Dataset<?> used =
        data.select(columns.stream().map(FrameColumns::column).toArray(Column[]::new));
    if (plan.droppedRows() > 0) {
      for (String name : columns) {
        used = used.where(FormulaFrame.isPresent(data.schema(), name));
      }
    }
    return plan.weightlessRows() == 0
        ? used
        : used.where(FrameColumns.column(plan.request().weightCol()).cast("double").gt(0));
  }
}
