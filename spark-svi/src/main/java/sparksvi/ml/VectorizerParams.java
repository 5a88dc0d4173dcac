package sparksvi.ml;

import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import sparksvi.internal.settings.ReadSettings;

/** What every vectorizer has. {@code S} is the stage itself, which setters return. */
public interface VectorizerParams<S> extends Params {
  default Param<String> outputCol() {
    return StageParams.param(this, ReadSettings.OUTPUT_COL);
  }

  default String getOutputCol() {
    return StageParams.value(this, ReadSettings.OUTPUT_COL);
  }

  default S setOutputCol(String value) {
    return StageParams.with(this, outputCol(), value);
  }

  default DoubleParam binarize() {
    return StageParams.param(this, ReadSettings.BINARIZE);
  }

  default double getBinarize() {
    return StageParams.value(this, ReadSettings.BINARIZE);
  }

  default S setBinarize(double value) {
    return StageParams.with(this, binarize(), value);
  }

  default IntParam maxWords() {
    return StageParams.param(this, ReadSettings.MAX_WORDS);
  }

  default int getMaxWords() {
    return StageParams.value(this, ReadSettings.MAX_WORDS);
  }

  default IntParam minRows() {
    return StageParams.param(this, ReadSettings.MIN_ROWS);
  }

  default int getMinRows() {
    return StageParams.value(this, ReadSettings.MIN_ROWS);
  }

  default DoubleParam maxRowFraction() {
    return StageParams.param(this, ReadSettings.MAX_ROW_FRACTION);
  }

  default double getMaxRowFraction() {
    return StageParams.value(this, ReadSettings.MAX_ROW_FRACTION);
  }
}
