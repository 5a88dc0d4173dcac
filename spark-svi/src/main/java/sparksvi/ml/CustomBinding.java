package sparksvi.ml;

import java.util.List;
import org.apache.spark.ml.param.Param;
import sparksvi.BadInputException;
import sparksvi.internal.model.custom.CustomSpec;

/** The user's own model. */
record CustomBinding(CustomParams<?> stage) implements ParamBinding {
  @Override
  public CustomSpec spec() {
    if (!stage.isDefined(stage.rowModel())) {
      throw new BadInputException(stage.uid() + " has no model to fit. Call setRowModel.");
    }
    return new CustomSpec(stage.getRowModel(), ParamBinding.latentOutputs(stage));
  }

  @Override
  public List<Param<?>> structure() {
    return List.of(stage.rowModel());
  }
}
