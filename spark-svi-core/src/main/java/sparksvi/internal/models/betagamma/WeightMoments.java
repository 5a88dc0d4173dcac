package sparksvi.internal.models.betagamma;

import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PointFamily;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Site;
import sparksvi.internal.pass.Payload;

/**
 * What a sweep needs of the weights' posterior. Each array is by column and {@linkplain
 * BetaGammaModel#sweptWidth swept factor}.
 */
@SuppressWarnings("ArrayRecordComponent")
record WeightMoments(float[] means, float[] variances) implements Payload {
  static WeightMoments of(BetaGammaModel model, LatentState[] globals) {
    float[] means = globals[0].location();
    float[] variances = new float[means.length];
    // A draw has no shapes, and no variance.
    if (globals[0].parameters.length > 1) {
      float[] shapes = PositiveFamily.shapes(globals[0]);
      for (int i = 0; i < model.columns() * model.width(); i++) {
        variances[i] = means[i] * means[i] / shapes[i];
      }
    }
    float[] intercepts =
        model.hasIntercept() ? PointFamily.values(globals[BetaGammaModel.BIAS]) : Site.UNWANTED;
    return new WeightMoments(
        swept(model, means, intercepts), swept(model, variances, Site.UNWANTED));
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
}
