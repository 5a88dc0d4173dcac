package sparksvi.ml;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.param.Params;
import scala.Function1;
import scala.runtime.AbstractFunction1;
import sparksvi.BadInputException;

/**
 * The defaults, checks and setting of Params, which Java's interfaces cannot keep to themselves.
 */
final class ParamSupport {
  static final Function1<Object, Object> POSITIVE =
      ParamValidators.inRange(0, Float.MAX_VALUE, false, true);
  static final Function1<Object, Object> NOT_NEGATIVE = ParamValidators.inRange(0, Float.MAX_VALUE);
  static final Function1<int[], Object> WIDTHS = new Widths();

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
    stage.setDefault(stage.inferenceSteps(), 200);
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

  static void setDefDefaults(SparseGammaDEFParams<?> stage) {
    setFactorDefaults(stage);
    stage.setDefault(stage.layers(), new int[] {100, 40, 15});
    stage.setDefault(stage.topShape(), 0.1);
    stage.setDefault(stage.topRate(), 0.1);
    stage.setDefault(stage.layerShape(), 0.1);
    stage.setDefault(stage.topicDistributionCol(), "");
  }

  static void setBetaGammaDefaults(BetaGammaParams<?> stage) {
    setFactorDefaults(stage);
    stage.setDefault(stage.k(), 100);
    stage.setDefault(stage.latentAlpha(), 1.0);
    stage.setDefault(stage.latentBeta(), 1.0);
  }

  private static void setFactorDefaults(FactorParams<?> stage) {
    stage.setDefault(stage.weightShape(), 0.1);
    stage.setDefault(stage.weightRate(), 0.3);
    stage.setDefault(stage.reconstructionCol(), "");
    stage.setDefault(stage.heldOutCol(), "");
    stage.setDefault(stage.heldOutFraction(), 0.2);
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
