package sparksvi.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.Param;
import sparksvi.internal.settings.ReadSettings;

/** Where the text is, and how it is split into words. */
public interface TextVectorizerParams<S> extends VectorizerParams<S> {
  default Param<String> inputCol() {
    return StageParams.param(this, ReadSettings.INPUT_COL);
  }

  default String getInputCol() {
    return StageParams.value(this, ReadSettings.INPUT_COL);
  }

  default S setInputCol(String value) {
    return StageParams.with(this, inputCol(), value);
  }

  default Param<String> language() {
    return StageParams.param(this, ReadSettings.LANGUAGE);
  }

  default String getLanguage() {
    return StageParams.value(this, ReadSettings.LANGUAGE);
  }

  default Param<String> stopWords() {
    return StageParams.param(this, ReadSettings.STOP_WORDS);
  }

  default String getStopWords() {
    return StageParams.value(this, ReadSettings.STOP_WORDS);
  }

  default Param<String> addStopWords() {
    return StageParams.param(this, ReadSettings.ADD_STOP_WORDS);
  }

  default String getAddStopWords() {
    return StageParams.value(this, ReadSettings.ADD_STOP_WORDS);
  }

  default BooleanParam phrases() {
    return StageParams.param(this, ReadSettings.PHRASES);
  }

  default boolean getPhrases() {
    return StageParams.value(this, ReadSettings.PHRASES);
  }

  default Param<String> tokens() {
    return StageParams.param(this, ReadSettings.TOKENS);
  }

  default String getTokens() {
    return StageParams.value(this, ReadSettings.TOKENS);
  }
}
