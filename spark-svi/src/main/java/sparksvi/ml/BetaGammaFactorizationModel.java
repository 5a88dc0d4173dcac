package sparksvi.ml;

import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.util.MLReader;
import sparksvi.Internal;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.models.betagamma.BetaGammaModel;
import sparksvi.internal.models.betagamma.BetaGammaSettings;

/** A fitted {@link BetaGammaFactorization}. */
public final class BetaGammaFactorizationModel extends FactorModel<BetaGammaFactorizationModel>
    implements BetaGammaParams<BetaGammaFactorizationModel> {
  private static final long serialVersionUID = 1L;

  /** Has no fit. Spark Connect finds models through ServiceLoader, which demands it. */
  @Internal
  public BetaGammaFactorizationModel() {
    this("");
  }

  BetaGammaFactorizationModel(String uid) {
    super(uid, ModelKind.BETA_GAMMA);
  }

  public static MLReader<BetaGammaFactorizationModel> read() {
    return Persistence.reader(BetaGammaFactorizationModel.class, BetaGammaFactorizationModel::new);
  }

  public static BetaGammaFactorizationModel load(String path) {
    return read().load(path);
  }

  /** What is added to each column's logit; all zeros without {@code fitIntercept}. */
  public Vector interceptVector() {
    return fitted().settings().get(BetaGammaSettings.FIT_INTERCEPT)
        ? Vectors.dense(fitted().means(BetaGammaModel.BIAS))
        : Vectors.zeros(numFeatures());
  }
}
