package sparksvi.ml;

import java.util.List;
import org.apache.spark.ml.param.Param;
import sparksvi.model.BlockModel;
import sparksvi.optim.batch.StepSchedule;
import sparksvi.train.DataShape;
import sparksvi.train.Domain;

/** What a kind of model makes of a stage's Params. Its Estimator and its Model share one. */
interface Design {
  Domain domain();

  BlockModel model(DataShape data);

  /** The Params that define the model, which a resumed fit must have unchanged. */
  List<Param<?>> structure();

  /**
   * The output columns that the Params ask for, for data of this many columns, or -1 if unknown.
   */
  List<Output> outputs(int columns);

  /** The auto recipe's step size, which does not depend on the data. */
  default StepSchedule autoSchedule() {
    return model(new DataShape(1, 1, 0, 0, 0)).autoSchedule();
  }
}
