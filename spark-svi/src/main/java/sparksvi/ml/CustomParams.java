package sparksvi.ml;

import org.apache.spark.ml.param.Param;
import sparksvi.model.custom.RowModel;

/**
 * The user's own model, which is a Param so that it is copied and saved with its stage.
 *
 * @param <S> the stage itself, which setters return
 */
public interface CustomParams<S> extends ColumnParams<S> {
  default Param<RowModel> rowModel() {
    return new RowModelParam(uid());
  }

  default RowModel getRowModel() {
    return getOrDefault(rowModel());
  }
}
