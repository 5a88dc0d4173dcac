package sparksvi.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.Param;
import sparksvi.internal.settings.ReadSettings;

/** Which columns hold an event's ids and value. */
public interface EventVectorizerParams<S> extends VectorizerParams<S> {
  default Param<String> rowCol() {
    return StageParams.param(this, ReadSettings.ROW_COL);
  }

  default String getRowCol() {
    return StageParams.value(this, ReadSettings.ROW_COL);
  }

  default S setRowCol(String value) {
    return StageParams.with(this, rowCol(), value);
  }

  default Param<String> itemCol() {
    return StageParams.param(this, ReadSettings.ITEM_COL);
  }

  default String getItemCol() {
    return StageParams.value(this, ReadSettings.ITEM_COL);
  }

  default S setItemCol(String value) {
    return StageParams.with(this, itemCol(), value);
  }

  default Param<String> valueCol() {
    return StageParams.param(this, ReadSettings.VALUE_COL);
  }

  default String getValueCol() {
    return StageParams.value(this, ReadSettings.VALUE_COL);
  }

  default S setValueCol(String value) {
    return StageParams.with(this, valueCol(), value);
  }

  default BooleanParam skipEmptyIds() {
    return StageParams.param(this, ReadSettings.SKIP_EMPTY_IDS);
  }

  default boolean getSkipEmptyIds() {
    return StageParams.value(this, ReadSettings.SKIP_EMPTY_IDS);
  }

  default S setSkipEmptyIds(boolean value) {
    return StageParams.with(this, skipEmptyIds(), value);
  }
}
