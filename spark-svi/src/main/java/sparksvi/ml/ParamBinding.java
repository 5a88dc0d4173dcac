package sparksvi.ml;

import java.util.List;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import sparksvi.BadInputException;
import sparksvi.internal.score.FactorOutputs;
import sparksvi.internal.score.LatentOutputs;
import sparksvi.internal.spec.FactorSpec;
import sparksvi.internal.spec.ModelSpec;

/** What one kind of model makes of a stage's Params. Its Estimator and its Model share a class. */
interface ParamBinding {
  /** Throws a {@link BadInputException} if the Params contradict one another. */
  ModelSpec spec();

  /**
   * The Params that define the model, which a resumed fit must have unchanged. Checkpoints record
   * them, so one that earlier releases lacked belongs here only while it differs from its default.
   */
  List<Param<?>> structure();

  /** The inherited Params that mean nothing for this kind of model, and may not be set. */
  default List<Param<?>> refused() {
    return List.of();
  }

  default boolean takes(Params stage, String paramName) {
    return stage.hasParam(paramName) && !refused().contains(stage.getParam(paramName));
  }

  static LatentOutputs latentOutputs(ColumnParams<?> stage) {
    return new LatentOutputs(
        stage.getLatentCol(),
        stage.getLatentStdDevCol(),
        stage.getUpperLatentsCol(),
        stage.getElboCol());
  }

  /** The binding of a {@link FactorModel}. */
  interface FactorBinding extends ParamBinding {
    @Override
    FactorSpec spec();

    static FactorOutputs factorOutputs(FactorParams<?> stage) {
      return new FactorOutputs(
          latentOutputs(stage),
          stage.getReconstructionCol(),
          stage.getHeldOutCol(),
          stage.getHeldOutFraction());
    }
  }
}
