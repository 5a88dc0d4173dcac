package sparksvi.step;

import java.util.List;
import sparksvi.family.batch.Support;
import sparksvi.math.Kernels;
import sparksvi.model.Block;
import sparksvi.model.Latent;
import sparksvi.model.Pass;
import sparksvi.model.Sums;

/**
 * Reports how much the rows use each factor of each local latent: the sum of a positive latent's
 * means, or of the squared centres of another's.
 */
public record ActivityPass(List<Latent> latents) implements Pass {
  @Override
  public String description() {
    return "factor use";
  }

  @Override
  public Visitor open(float[][] message) {
    float[][] totals =
        latents.stream().map(latent -> new float[latent.width()]).toArray(float[][]::new);
    return new Visitor() {
      private long rows;

      @Override
      public Block visit(Block block) {
        for (int local = 0; local < totals.length; local++) {
          add(latents.get(local), block.locals[local].parameters, block.rows.size(), totals[local]);
        }
        rows += block.rows.size();
        return block;
      }

      @Override
      public Sums close() {
        return new Sums(totals, rows, 0, Kernels.best().isVector());
      }
    };
  }

  private static void add(Latent latent, float[][] parameters, int rows, float[] totals) {
    for (int k = 0; k < totals.length; k++) {
      double total = 0;
      for (int i = k; i < rows * totals.length; i += totals.length) {
        double centre =
            latent.support() == Support.UNIT
                ? Math.log(parameters[0][i] / parameters[1][i])
                : parameters[1][i];
        total += latent.support() == Support.POSITIVE ? centre : centre * centre;
      }
      totals[k] += (float) total;
    }
  }
}
