package sparksvi.ml;

import static sparksvi.ml.StageParams.param;
import static sparksvi.ml.StageParams.value;

import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import sparksvi.internal.settings.FactorSettings;

/**
 * What both factor models have.
 *
 * @param <S> the stage itself, which setters return
 */
public interface FactorParams<S> extends ColumnParams<S> {
  default DoubleParam weightShape() {
    return param(this, FactorSettings.WEIGHT_SHAPE);
  }

  default double getWeightShape() {
    return value(this, FactorSettings.WEIGHT_SHAPE);
  }

  default DoubleParam weightRate() {
    return param(this, FactorSettings.WEIGHT_RATE);
  }

  default double getWeightRate() {
    return value(this, FactorSettings.WEIGHT_RATE);
  }

  default Param<String> rowLatents() {
    return param(this, FactorSettings.ROW_LATENTS);
  }

  default String getRowLatents() {
    return value(this, FactorSettings.ROW_LATENTS);
  }

  default Param<String> reconstructionCol() {
    return param(this, FactorSettings.RECONSTRUCTION_COL);
  }

  default String getReconstructionCol() {
    return value(this, FactorSettings.RECONSTRUCTION_COL);
  }

  default S setReconstructionCol(String value) {
    return StageParams.with(this, reconstructionCol(), value);
  }

  default Param<String> heldOutCol() {
    return param(this, FactorSettings.HELD_OUT_COL);
  }

  default String getHeldOutCol() {
    return value(this, FactorSettings.HELD_OUT_COL);
  }

  default S setHeldOutCol(String value) {
    return StageParams.with(this, heldOutCol(), value);
  }

  default DoubleParam heldOutFraction() {
    return param(this, FactorSettings.HELD_OUT_FRACTION);
  }

  default double getHeldOutFraction() {
    return value(this, FactorSettings.HELD_OUT_FRACTION);
  }

  default S setHeldOutFraction(double value) {
    return StageParams.with(this, heldOutFraction(), value);
  }
}
