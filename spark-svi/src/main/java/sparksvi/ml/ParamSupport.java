package sparksvi.ml;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.param.Params;
import scala.Function1;
import scala.runtime.AbstractFunction1;
import sparksvi.BadInputException;
import sparksvi.internal.posterior.Prior;

/**
 * The defaults, checks and setting of Params, which Java's interfaces cannot keep to themselves.
 */
final class ParamSupport {
  static final Function1<Object, Object> POSITIVE =
      ParamValidators.inRange(0, Float.MAX_VALUE, false, true);
  static final Function1<Object, Object> NOT_NEGATIVE = ParamValidators.inRange(0, Float.MAX_VALUE);
  static final Function1<int[], Object> WIDTHS = new Widths();

  /** The steps that infer a row when no sweeps come first. */
  static final int STEPS_FROM_COLD = 200;

  private ParamSupport() {}

  /** Sets a Param and returns its stage. Unlike Spark's, the error says what is allowed. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // S is the stage's own type.
  static <S, T> S with(Params stage, Param<T> param, T value) {
    if (!(Boolean) param.isValid().apply(value)) {
      Object shown = value instanceof int[] array ? Arrays.toString(array) : value;
      throw new BadInputException(
          param.name() + " cannot be " + shown + ". It is " + param.doc() + ".");
    }
    return (S) stage.set(param, value);
  }

  static void setColumnDefaults(ColumnParams<?> stage) {
    stage.setDefault(stage.featuresCol(), "features");
    stage.setDefault(stage.latentCol(), "latent");
    stage.setDefault(stage.latentStdDevCol(), "");
    stage.setDefault(stage.upperLatentsCol(), "");
    stage.setDefault(stage.elboCol(), "");
    stage.setDefault(stage.handleInvalid(), "error");
    stage.setDefault(stage.allowMissing(), false);
    stage.setDefault(stage.inferenceSteps(), STEPS_FROM_COLD);
    stage.setDefault(stage.seed(), 0L);
  }

  static void setFitDefaults(FitParams stage) {
    stage.setDefault(stage.maxIter(), 5000);
    stage.setDefault(stage.tol(), 2e-3);
    stage.setDefault(stage.stepSize(), 0.0);
    stage.setDefault(stage.batchFraction(), 0.0);
    stage.setDefault(stage.numPartitions(), 0);
    stage.setDefault(stage.recipe(), "auto");
    stage.setDefault(stage.optimizer(), "adaptive");
    stage.setDefault(stage.estimator(), "pathwise");
    stage.setDefault(stage.numDraws(), 0);
    stage.setDefault(stage.shapeAugmentation(), 4);
    stage.setDefault(stage.rsviCorrection(), true);
    stage.setDefault(stage.antithetic(), false);
    stage.setDefault(stage.checkpointDir(), "");
    stage.setDefault(stage.checkpointInterval(), 200);
    stage.setDefault(stage.resume(), false);
    stage.setDefault(stage.keepTrainingState(), false);
  }

  static void setFactorDefaults(FactorParams<?> stage, Prior.GammaPrior weights) {
    stage.setDefault(stage.weightShape(), weights.shape());
    stage.setDefault(stage.weightRate(), weights.rate());
    stage.setDefault(stage.rowLatents(), "auto");
    stage.setDefault(stage.reconstructionCol(), "");
    stage.setDefault(stage.heldOutCol(), "");
    stage.setDefault(stage.heldOutFraction(), 0.2);
  }

  static int[] toArray(List<Integer> widths) {
    return widths.stream().mapToInt(Integer::intValue).toArray();
  }

  private static final class Widths extends AbstractFunction1<int[], Object>
      implements Serializable {
    private static final long serialVersionUID = 1L;

    @Override
    public Object apply(int[] widths) {
      return widths.length > 0 && Arrays.stream(widths).allMatch(width -> width > 0);
    }
  }
}
