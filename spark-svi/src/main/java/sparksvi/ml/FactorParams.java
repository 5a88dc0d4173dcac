package sparksvi.ml;

import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;

/**
 * What both factor models have.
 *
 * @param <S> the stage itself, which setters return
 */
public interface FactorParams<S> extends ColumnParams<S> {
  default DoubleParam weightShape() {
    return new DoubleParam(
        uid(),
        "weightShape",
        "the shape of every weight's gamma prior (> 0)",
        ParamSupport.POSITIVE);
  }

  default double getWeightShape() {
    return (Double) getOrDefault(weightShape());
  }

  default DoubleParam weightRate() {
    return new DoubleParam(
        uid(),
        "weightRate",
        "the rate of every weight's gamma prior (> 0); for the DEF, the auto recipe learns it unless it is set",
        ParamSupport.POSITIVE);
  }

  default double getWeightRate() {
    return (Double) getOrDefault(weightRate());
  }

  default Param<String> rowLatents() {
    return new Param<>(
        uid(),
        "rowLatents",
        "kept to cache each row with its latents, inferred to stream the rows from disk and infer"
            + " their latents in each visit, or auto to choose by the data's size",
        ParamValidators.inArray(new String[] {"auto", "kept", "inferred"}));
  }

  default String getRowLatents() {
    return getOrDefault(rowLatents());
  }

  default Param<String> reconstructionCol() {
    return new Param<>(
        uid(),
        "reconstructionCol",
        "output column: each entry's predicted rate or probability, missing ones too;"
            + " empty for none");
  }

  default String getReconstructionCol() {
    return getOrDefault(reconstructionCol());
  }

  default S setReconstructionCol(String value) {
    return ParamSupport.with(this, reconstructionCol(), value);
  }

  default Param<String> heldOutCol() {
    return new Param<>(
        uid(),
        "heldOutCol",
        "output column: the score of a hidden part of the row, which HeldOutEvaluator"
            + " reads; empty for none");
  }

  default String getHeldOutCol() {
    return getOrDefault(heldOutCol());
  }

  default S setHeldOutCol(String value) {
    return ParamSupport.with(this, heldOutCol(), value);
  }

  default DoubleParam heldOutFraction() {
    return new DoubleParam(
        uid(),
        "heldOutFraction",
        "the part of a row's tokens or entries that held-out scoring hides, in (0, 1)",
        ParamValidators.inRange(0, 1, false, false));
  }

  default double getHeldOutFraction() {
    return (Double) getOrDefault(heldOutFraction());
  }

  default S setHeldOutFraction(double value) {
    return ParamSupport.with(this, heldOutFraction(), value);
  }
}
