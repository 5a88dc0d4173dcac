package sparksvi.internal.model.betagamma;

import java.util.Iterator;
import java.util.List;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Payload;
import sparksvi.internal.model.Site;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.posterior.PointFamily;
import sparksvi.internal.posterior.PositiveFamily;

/**
 * What a sweep needs of the weights' posterior. Each array is by column and {@linkplain
 * BetaGammaModel#sweptWidth swept factor}.
 */
@SuppressWarnings("ArrayRecordComponent")
record WeightMoments(float[] means, float[] variances) implements Payload {
  static WeightMoments of(BetaGammaModel model, LatentState[] globals) {
    float[] means = PositiveFamily.means(globals[0]);
    float[] shapes = PositiveFamily.shapes(globals[0]);
    float[] variances = new float[means.length];
    for (int i = 0; i < model.columns() * model.width(); i++) {
      variances[i] = means[i] * means[i] / shapes[i];
    }
    float[] intercepts =
        model.hasIntercept() ? PointFamily.values(globals[BetaGammaModel.BIAS]) : Site.UNWANTED;
    return new WeightMoments(
        swept(model, means, intercepts), swept(model, variances, Site.UNWANTED));
  }

  /** For globals that have exactly these values. */
  static WeightMoments at(BetaGammaModel model, float[][] globals) {
    float[] means =
        swept(
            model, globals[0], model.hasIntercept() ? globals[BetaGammaModel.BIAS] : Site.UNWANTED);
    return new WeightMoments(means, new float[means.length]);
  }

  /** Where there are intercepts, their values are zero unless they are given. */
  private static float[] swept(BetaGammaModel model, float[] ofWeights, float[] ofIntercepts) {
    float[] swept = Tiles.allocate(model.columns() * model.sweptWidth());
    Factors.copyFirst(ofWeights, model.width(), swept, model.sweptWidth(), model.columns());
    for (int column = 0; ofIntercepts.length > 0 && column < model.columns(); column++) {
      swept[column * model.sweptWidth() + model.width()] = ofIntercepts[column];
    }
    return swept;
  }

  static WeightMoments read(Iterator<float[]> arrays) {
    return new WeightMoments(arrays.next(), arrays.next());
  }

  @Override
  public List<float[]> arrays() {
    return List.of(means, variances);
  }
}
