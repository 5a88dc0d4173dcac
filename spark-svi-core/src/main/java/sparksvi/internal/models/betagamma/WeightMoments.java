package sparksvi.internal.models.betagamma;

import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Factors;
import sparksvi.internal.pass.Payload;

/**
 * What a sweep needs of the weights' posterior. Each array is by column and {@linkplain
 * BetaGammaModel#sweptWidth swept factor}.
 */
@SuppressWarnings("ArrayRecordComponent")
record WeightMoments(float[] means, float[] variances) implements Payload {
  static WeightMoments of(BetaGammaModel model, LatentState[] globals) {
    int width = model.sweptWidth();
    float[] means = Tiles.allocate(model.columns() * width);
    float[] variances = new float[means.length];
    Factors.copyFirst(globals[0].location(), model.width(), means, width, model.columns());
    // A draw has no shapes, and no variance.
    for (int column = 0; globals[0].parameters.length > 1 && column < model.columns(); column++) {
      float[] shapes = PositiveFamily.shapes(globals[0]);
      for (int k = 0, at = column * width; k < model.width(); k++, at++) {
        variances[at] = means[at] * means[at] / shapes[column * model.width() + k];
      }
    }
    for (int column = 0; model.hasIntercept() && column < model.columns(); column++) {
      means[column * width + model.width()] = globals[BetaGammaModel.BIAS].location()[column];
    }
    return new WeightMoments(means, variances);
  }
}
