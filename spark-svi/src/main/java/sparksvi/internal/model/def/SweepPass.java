package sparksvi.internal.model.def;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Sums;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.posterior.PositiveFamily;

/**
 * The executors' half of a warm-start sweep. It updates the bottom layer in the first {@code
 * batches} minibatches, and reports the weights' gradient and each factor's summed latents.
 */
record SweepPass(DefModel model, int index, GammaSweep.Stage stage, int batches)
    implements Pass<SweepPass.SweptWeights, SweepPass.SweepSums> {
  /**
   * The bottom layer's weights as the last sweep left them. All but the first are by factor.
   *
   * @param rescale what each factor's weights were multiplied by since the last sweep
   */
  @SuppressWarnings("ArrayRecordComponent")
  record SweptWeights(float[] working, float[] weightSums, float[] latentMeans, float[] rescale)
      implements Payload {
    static SweptWeights read(Iterator<float[]> arrays) {
      return new SweptWeights(arrays.next(), arrays.next(), arrays.next(), arrays.next());
    }

    @Override
    public List<float[]> arrays() {
      return List.of(working, weightSums, latentMeans, rescale);
    }
  }

  @SuppressWarnings("ArrayRecordComponent")
  record SweepSums(float[] weightGradient, float[] latentSums) implements Payload {
    static SweepSums read(Iterator<float[]> arrays) {
      return new SweepSums(arrays.next(), arrays.next());
    }

    @Override
    public List<float[]> arrays() {
      return List.of(weightGradient, latentSums);
    }
  }

  @Override
  public String description() {
    return "warm-start sweep " + (index + 1);
  }

  @Override
  public SweptWeights readMessage(Iterator<float[]> arrays) {
    return SweptWeights.read(arrays);
  }

  @Override
  public SweepSums readSums(Iterator<float[]> arrays) {
    return SweepSums.read(arrays);
  }

  @Override
  public BlockVisitor<SweepSums> open(SweptWeights message) {
    return new SweepVisitor(message);
  }

  private final class SweepVisitor implements BlockVisitor<SweepSums> {
    private final Kernels kernels = Kernels.best();
    private final int width = model.widths().get(0);
    private final float[] weightGradient = Tiles.allocate(model.columns() * width);
    private final float[] latentSums = new float[width];
    private final float[][] upperMeans = new float[model.depth()][];
    private final float[] rescale;
    private final PoissonProduct poisson;
    private final LocalSweep sweep;
    private final GammaSweep.SweepTerms terms;
    private long rows;

    SweepVisitor(SweptWeights weights) {
      rescale = weights.rescale();
      poisson = model.poissonProduct(weights.working(), kernels);
      sweep = new LocalSweep(model, weights.weightSums(), weights.latentMeans(), kernels);
      terms = sweep.terms(stage);
      for (int layer = 1; layer < upperMeans.length; layer++) {
        upperMeans[layer] = new float[model.widths().get(layer)];
        Arrays.fill(upperMeans[layer], 1);
      }
    }

    @Override
    public Block visit(Block block) {
      if (block.batch >= batches) {
        return block;
      }
      // A block that was lost may since have been started by an estimate of the ELBO.
      boolean swept = block.isStarted() && block.locals[0].memory.length > 0;
      LatentState bottom = swept ? rescaled(block) : sweep.flatStart(block.rows);
      sweep.update(block.rows, bottom, poisson, terms, stage);
      float[] z = GammaSweep.working(bottom);
      poisson.backpropagate(block.rows, z, Site.UNWANTED, weightGradient, null);
      float[] sums = Factors.sums(PositiveFamily.means(bottom), block.rows.size(), width);
      for (int k = 0; k < width; k++) {
        latentSums[k] += sums[k];
      }
      rows += block.rows.size();
      return block.with(sweep.withUpperLayers(block.rows, bottom, upperMeans), 0);
    }

    private LatentState rescaled(Block block) {
      LatentState bottom = block.locals[0].copy();
      float[] z = GammaSweep.working(bottom);
      for (int row = 0; row < block.rows.size(); row++) {
        for (int k = 0; k < width; k++) {
          z[row * width + k] /= rescale[k];
        }
      }
      return bottom;
    }

    @Override
    public Sums<SweepSums> close() {
      poisson.finish(weightGradient);
      return new Sums<>(new SweepSums(weightGradient, latentSums), rows, 0);
    }
  }
}
