package sparksvi.internal.model.custom;

import java.util.List;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.score.LatentOutputs;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.spec.ModelSpec;
import sparksvi.model.custom.RowModel;
import sparksvi.model.custom.Variable;

/** A user's own model, as a stage needs it. */
public record CustomSpec(RowModel rowModel, LatentOutputs latentOutputs) implements ModelSpec {
  @Override
  public Domain domain() {
    return Domain.REALS;
  }

  @Override
  public BlockModel model(DataShape data) {
    return new RowModelAdapter(rowModel, data.columns());
  }

  @Override
  public List<OutputColumn> outputs(int columns) {
    List<Variable> locals = rowModel.locals();
    return latentOutputs.columns(locals.isEmpty() ? 0 : locals.get(0).size());
  }
}
