package sparksvi.ml;

import static sparksvi.ml.StageParams.param;
import static sparksvi.ml.StageParams.value;

import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import sparksvi.internal.models.def.DefSettings;

/**
 * The sparse gamma DEF's layers, priors and outputs.
 *
 * @param <S> the stage itself, which setters return
 */
public interface SparseGammaDEFParams<S> extends FactorParams<S> {
  default IntArrayParam layers() {
    return param(this, DefSettings.LAYERS);
  }

  /** Returns the widths in force, which follow {@link #k} if that alone is set. */
  default int[] getLayers() {
    return value(this, DefSettings.LAYERS);
  }

  default DoubleParam topShape() {
    return param(this, DefSettings.TOP_SHAPE);
  }

  default double getTopShape() {
    return value(this, DefSettings.TOP_SHAPE);
  }

  default DoubleParam topRate() {
    return param(this, DefSettings.TOP_RATE);
  }

  default double getTopRate() {
    return value(this, DefSettings.TOP_RATE);
  }

  default DoubleParam layerShape() {
    return param(this, DefSettings.LAYER_SHAPE);
  }

  default double getLayerShape() {
    return value(this, DefSettings.LAYER_SHAPE);
  }

  default Param<String> topicDistributionCol() {
    return param(this, DefSettings.TOPIC_DISTRIBUTION_COL);
  }

  default String getTopicDistributionCol() {
    return value(this, DefSettings.TOPIC_DISTRIBUTION_COL);
  }

  default S setTopicDistributionCol(String value) {
    return StageParams.with(this, topicDistributionCol(), value);
  }

  default Param<String> upperDistributionCol() {
    return param(this, DefSettings.UPPER_DISTRIBUTION_COL);
  }

  default String getUpperDistributionCol() {
    return value(this, DefSettings.UPPER_DISTRIBUTION_COL);
  }

  default S setUpperDistributionCol(String value) {
    return StageParams.with(this, upperDistributionCol(), value);
  }

  default IntParam k() {
    return param(this, DefSettings.K);
  }

  /** Returns the width of the bottom layer, whichever Param set it. */
  default int getK() {
    return value(this, DefSettings.K);
  }
}
