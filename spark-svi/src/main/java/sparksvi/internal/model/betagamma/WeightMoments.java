package sparksvi.internal.model.betagamma;

import java.util.Iterator;
import java.util.List;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Payload;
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
    int width = model.width();
    int swept = model.sweptWidth();
    float[] means = Tiles.allocate(model.columns() * swept);
    float[] variances = new float[means.length];
    float[] weights = PositiveFamily.means(globals[0]);
    float[] shapes = PositiveFamily.shapes(globals[0]);
    for (int column = 0; column < model.columns(); column++) {
      for (int k = 0; k < width; k++) {
        float mean = weights[column * width + k];
        means[column * swept + k] = mean;
        variances[column * swept + k] = mean * mean / shapes[column * width + k];
      }
      if (model.hasIntercept()) {
        means[column * swept + width] = PointFamily.values(globals[BetaGammaModel.BIAS])[column];
      }
    }
    return new WeightMoments(means, variances);
  }

  static WeightMoments read(Iterator<float[]> arrays) {
    return new WeightMoments(arrays.next(), arrays.next());
  }

  @Override
  public List<float[]> arrays() {
    return List.of(means, variances);
  }
}
