package sparksvi.ml;

import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import sparksvi.internal.fitted.ModelKind;

/**
 * Fits the beta-gamma factorization to binary data (Ruiz, Titsias and Blei, "The Generalized
 * Reparameterization Gradient").
 *
 * <pre>
 * w ~ Gamma(weightShape, weightRate)
 * z ~ Beta(latentAlpha, latentBeta)
 * x ~ Bernoulli(sigmoid(logit(z) . w))
 * </pre>
 */
public final class BetaGammaFactorization
    extends SviEstimator<BetaGammaFactorization, BetaGammaFactorizationModel>
    implements BetaGammaParams<BetaGammaFactorization> {
  private static final long serialVersionUID = 1L;

  public BetaGammaFactorization() {
    this(Identifiable.randomUID("betaGammaFactorization"));
  }

  public BetaGammaFactorization(String uid) {
    super(uid, ModelKind.BETA_GAMMA);
  }

  public static MLReader<BetaGammaFactorization> read() {
    return Persistence.reader(BetaGammaFactorization.class, BetaGammaFactorization::new);
  }

  public static BetaGammaFactorization load(String path) {
    return read().load(path);
  }

  public BetaGammaFactorization setK(int value) {
    return StageParams.with(this, k(), value);
  }

  public BetaGammaFactorization setFitIntercept(boolean value) {
    return StageParams.with(this, fitIntercept(), value);
  }

  public BetaGammaFactorization setLatentAlpha(double value) {
    return StageParams.with(this, latentAlpha(), value);
  }

  public BetaGammaFactorization setLatentBeta(double value) {
    return StageParams.with(this, latentBeta(), value);
  }

  public BetaGammaFactorization setWeightShape(double value) {
    return StageParams.with(this, weightShape(), value);
  }

  public BetaGammaFactorization setWeightRate(double value) {
    return StageParams.with(this, weightRate(), value);
  }

  public BetaGammaFactorization setRowLatents(String value) {
    return StageParams.with(this, rowLatents(), value);
  }
}
