package sparksvi.ml;

import java.util.Arrays;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.util.MLReader;
import sparksvi.Internal;
import sparksvi.internal.family.PointFamily;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.models.betagamma.BetaGammaModel;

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
    double[] biases = new double[numFeatures()];
    if (getFitIntercept()) {
      float[] fitted = PointFamily.values(fitted().globals()[BetaGammaModel.BIAS]);
      Arrays.setAll(biases, column -> fitted[column]);
    }
    return Vectors.dense(biases);
  }
}
