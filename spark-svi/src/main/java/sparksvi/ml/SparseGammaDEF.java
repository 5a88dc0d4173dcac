package sparksvi.ml;

import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import sparksvi.internal.fitted.ModelKind;

/**
 * Fits the sparse gamma deep exponential family to counts (Ranganath, Tang, Charlin and Blei, "Deep
 * Exponential Families"). It is a topic model whose upper layers say which topics go together. With
 * one layer it is Poisson factorization.
 *
 * <pre>
 * every weight  ~ Gamma(weightShape, weightRate)
 * top layer     ~ Gamma(topShape, topRate)
 * other layers  ~ Gamma(layerShape, layerShape / (layer above . its weights))
 * count         ~ Poisson(bottom layer . its weights)
 * </pre>
 */
public final class SparseGammaDEF extends SviEstimator<SparseGammaDEF, SparseGammaDEFModel>
    implements SparseGammaDEFParams<SparseGammaDEF> {
  private static final long serialVersionUID = 1L;

  public SparseGammaDEF() {
    this(Identifiable.randomUID("sparseGammaDEF"));
  }

  public SparseGammaDEF(String uid) {
    super(uid, ModelKind.DEF);
  }

  public static MLReader<SparseGammaDEF> read() {
    return Persistence.reader(SparseGammaDEF.class, SparseGammaDEF::new);
  }

  public static SparseGammaDEF load(String path) {
    return read().load(path);
  }

  public SparseGammaDEF setK(int value) {
    return StageParams.with(this, k(), value);
  }

  public SparseGammaDEF setLayers(int... value) {
    return StageParams.with(this, layers(), value.clone());
  }

  public SparseGammaDEF setTopShape(double value) {
    return StageParams.with(this, topShape(), value);
  }

  public SparseGammaDEF setTopRate(double value) {
    return StageParams.with(this, topRate(), value);
  }

  public SparseGammaDEF setLayerShape(double value) {
    return StageParams.with(this, layerShape(), value);
  }

  public SparseGammaDEF setWeightShape(double value) {
    return StageParams.with(this, weightShape(), value);
  }

  public SparseGammaDEF setWeightRate(double value) {
    return StageParams.with(this, weightRate(), value);
  }

  public SparseGammaDEF setRowLatents(String value) {
    return StageParams.with(this, rowLatents(), value);
  }
}
