package sparksvi.ml;

import org.apache.spark.ml.util.MLReader;

/** A fitted {@link BetaGammaFactorization}. */
public final class BetaGammaFactorizationModel extends FactorModel<BetaGammaFactorizationModel>
    implements BetaGammaParams<BetaGammaFactorizationModel> {
  private static final long serialVersionUID = 1L;

  BetaGammaFactorizationModel(String uid) {
    super(uid);
    BetaGammaBinding.setDefaults(this);
  }

  public static MLReader<BetaGammaFactorizationModel> read() {
    return Persistence.reader(BetaGammaFactorizationModel.class, BetaGammaFactorizationModel::new);
  }

  public static BetaGammaFactorizationModel load(String path) {
    return read().load(path);
  }

  @Override
  BetaGammaBinding binding() {
    return new BetaGammaBinding(this);
  }

  @Override
  BetaGammaFactorizationModel blank() {
    return new BetaGammaFactorizationModel(uid());
  }
}
