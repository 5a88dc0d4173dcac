package sparksvi.ml;

import static sparksvi.ml.StageParams.param;
import static sparksvi.ml.StageParams.value;

import org.apache.spark.ml.param.Param;
import sparksvi.internal.models.custom.CustomSettings;
import sparksvi.model.ModelSpec;
import sparksvi.model.custom.RowModel;

/**
 * The user's own model, which is a Param so that it is copied and saved with its stage.
 *
 * @param <S> the stage itself, which setters return
 */
public interface CustomParams<S> extends ColumnParams<S> {
  default Param<String> modelSpec() {
    return param(this, CustomSettings.MODEL_SPEC);
  }

  /** Returns the JSON that {@link ModelSpec#fromJson} reads. */
  default String getModelSpec() {
    return value(this, CustomSettings.MODEL_SPEC);
  }

  default Param<RowModel> rowModel() {
    return param(this, CustomSettings.ROW_MODEL);
  }

  default RowModel getRowModel() {
    return value(this, CustomSettings.ROW_MODEL);
  }
}
