package sparksvi.ml;

import java.util.List;
import org.apache.spark.ml.param.Param;
import sparksvi.BadInputException;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.engine.rules.StepSchedule;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.custom.RowModelAdapter;
import sparksvi.model.custom.RowModel;
import sparksvi.model.custom.Variable;

/** The user's own model. */
record CustomDesign(CustomParams<?> stage) implements Design {
  @Override
  public Domain domain() {
    return Domain.REALS;
  }

  @Override
  public BlockModel model(DataShape data) {
    return new RowModelAdapter(rowModel(), data.columns());
  }

  @Override
  public List<Param<?>> structure() {
    return List.of(stage.rowModel());
  }

  @Override
  public List<Output> outputs(int columns) {
    List<Variable> locals = rowModel().locals();
    return LatentOutputs.of(stage, locals.isEmpty() ? 0 : locals.get(0).size());
  }

  /** A user's model may not take the one column that the default would try it on. */
  @Override
  public StepSchedule autoSchedule() {
    return StepSchedule.CAUTIOUS;
  }

  private RowModel rowModel() {
    if (!stage.isDefined(stage.rowModel())) {
      throw new BadInputException(stage.uid() + " has no model to fit. Call setRowModel.");
    }
    return stage.getRowModel();
  }
}
