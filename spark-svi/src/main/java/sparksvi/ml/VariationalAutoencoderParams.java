package sparksvi.ml;

import static sparksvi.ml.StageParams.param;
import static sparksvi.ml.StageParams.value;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import sparksvi.internal.models.vae.VaeSettings;
import sparksvi.internal.settings.FitSettings;

/**
 * The variational autoencoder's networks, distributions and draws.
 *
 * <p>It refuses the inherited Params that concern other models' gradients and inference: {@code
 * recipe}, {@code estimator}, {@code shapeAugmentation}, {@code rsviCorrection}, {@code
 * antithetic}, {@code inferenceSteps} and {@code upperLatentsCol}.
 *
 * @param <S> the stage itself, which setters return
 */
public interface VariationalAutoencoderParams<S> extends ColumnParams<S>, FitParams {
  default Param<String> architecture() {
    return param(this, VaeSettings.ARCHITECTURE);
  }

  default String getArchitecture() {
    return value(this, VaeSettings.ARCHITECTURE);
  }

  default IntArrayParam channels() {
    return param(this, VaeSettings.CHANNELS);
  }

  default int[] getChannels() {
    return value(this, VaeSettings.CHANNELS);
  }

  default IntParam imageWidth() {
    return param(this, VaeSettings.IMAGE_WIDTH);
  }

  default int getImageWidth() {
    return value(this, VaeSettings.IMAGE_WIDTH);
  }

  default IntArrayParam layers() {
    return param(this, VaeSettings.LAYERS);
  }

  default int[] getLayers() {
    return value(this, VaeSettings.LAYERS);
  }

  default IntParam k() {
    return param(this, VaeSettings.K);
  }

  default int getK() {
    return value(this, VaeSettings.K);
  }

  default Param<String> likelihood() {
    return param(this, VaeSettings.LIKELIHOOD);
  }

  default String getLikelihood() {
    return value(this, VaeSettings.LIKELIHOOD);
  }

  default Param<String> objective() {
    return param(this, VaeSettings.OBJECTIVE);
  }

  default String getObjective() {
    return value(this, VaeSettings.OBJECTIVE);
  }

  default Param<String> sampler() {
    return param(this, VaeSettings.SAMPLER);
  }

  default String getSampler() {
    return value(this, VaeSettings.SAMPLER);
  }

  default BooleanParam exactAntithetic() {
    return param(this, VaeSettings.EXACT_ANTITHETIC);
  }

  default boolean getExactAntithetic() {
    return value(this, VaeSettings.EXACT_ANTITHETIC);
  }

  default Param<String> posterior() {
    return param(this, VaeSettings.POSTERIOR);
  }

  default String getPosterior() {
    return value(this, VaeSettings.POSTERIOR);
  }

  default Param<String> flow() {
    return param(this, VaeSettings.FLOW);
  }

  default String getFlow() {
    return value(this, VaeSettings.FLOW);
  }

  default IntParam flowLength() {
    return param(this, VaeSettings.FLOW_LENGTH);
  }

  default int getFlowLength() {
    return value(this, VaeSettings.FLOW_LENGTH);
  }

  default DoubleParam klWarmUp() {
    return param(this, VaeSettings.KL_WARM_UP);
  }

  default double getKlWarmUp() {
    return value(this, VaeSettings.KL_WARM_UP);
  }

  default DoubleParam cooldown() {
    return param(this, VaeSettings.COOLDOWN);
  }

  default double getCooldown() {
    return value(this, VaeSettings.COOLDOWN);
  }

  default DoubleParam maxValue() {
    return param(this, FitSettings.MAX_VALUE);
  }

  default double getMaxValue() {
    return value(this, FitSettings.MAX_VALUE);
  }

  default S setMaxValue(double value) {
    return StageParams.with(this, maxValue(), value);
  }

  default Param<String> reconstructionCol() {
    return param(this, VaeSettings.RECONSTRUCTION_COL);
  }

  default String getReconstructionCol() {
    return value(this, VaeSettings.RECONSTRUCTION_COL);
  }

  default S setReconstructionCol(String value) {
    return StageParams.with(this, reconstructionCol(), value);
  }

  default Param<String> logLikelihoodCol() {
    return param(this, VaeSettings.LOG_LIKELIHOOD_COL);
  }

  default String getLogLikelihoodCol() {
    return value(this, VaeSettings.LOG_LIKELIHOOD_COL);
  }

  default S setLogLikelihoodCol(String value) {
    return StageParams.with(this, logLikelihoodCol(), value);
  }
}
