package sparksvi.ml;

import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;
import sparksvi.internal.model.def.LayerWidths;

/**
 * The sparse gamma DEF's layers, priors and outputs.
 *
 * @param <S> the stage itself, which setters return
 */
public interface SparseGammaDEFParams<S> extends FactorParams<S> {
  default IntArrayParam layers() {
    return new IntArrayParam(
        this,
        "layers",
        "the width of each layer, from the data up (each >= 1)",
        ParamSupport.WIDTHS);
  }

  /** Returns the widths in force, which follow {@link #k} if that alone is set. */
  default int[] getLayers() {
    int[] widths = getOrDefault(layers()).clone();
    return isSet(k())
        ? LayerWidths.withBottom(widths, isSet(layers()), (Integer) getOrDefault(k()))
        : widths;
  }

  default DoubleParam topShape() {
    return new DoubleParam(
        uid(),
        "topShape",
        "the shape of the top layer's gamma prior (> 0); the auto recipe learns it unless it is set",
        ParamSupport.POSITIVE);
  }

  default double getTopShape() {
    return (Double) getOrDefault(topShape());
  }

  default DoubleParam topRate() {
    return new DoubleParam(
        uid(),
        "topRate",
        "the rate of the top layer's gamma prior (> 0); the auto recipe learns it unless it is set",
        ParamSupport.POSITIVE);
  }

  default double getTopRate() {
    return (Double) getOrDefault(topRate());
  }

  default DoubleParam layerShape() {
    return new DoubleParam(
        uid(),
        "layerShape",
        "the shape of every other layer's gamma prior (> 0); the auto recipe learns it unless it is set",
        ParamSupport.POSITIVE);
  }

  default double getLayerShape() {
    return (Double) getOrDefault(layerShape());
  }

  default Param<String> topicDistributionCol() {
    return new Param<>(
        uid(),
        "topicDistributionCol",
        "output column: each topic's share of the row's expected counts; empty for none");
  }

  default String getTopicDistributionCol() {
    return getOrDefault(topicDistributionCol());
  }

  default S setTopicDistributionCol(String value) {
    return ParamSupport.with(this, topicDistributionCol(), value);
  }

  default Param<String> upperDistributionCol() {
    return new Param<>(
        uid(),
        "upperDistributionCol",
        "output column: for each upper layer, each factor's share of the row's expected counts; empty for none");
  }

  default String getUpperDistributionCol() {
    return getOrDefault(upperDistributionCol());
  }

  default S setUpperDistributionCol(String value) {
    return ParamSupport.with(this, upperDistributionCol(), value);
  }

  default IntParam k() {
    return new IntParam(
        uid(),
        "k",
        "the number of topics (>= 1); without layers, it also sets the upper layers in the default"
            + " proportions",
        ParamValidators.gtEq(1));
  }

  /** Returns the width of the bottom layer, whichever Param set it. */
  default int getK() {
    return getLayers()[0];
  }
}
