package sparksvi.internal.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Sums;
import sparksvi.internal.posterior.Support;

/**
 * Measures how much the rows use each factor of each local latent. For a positive latent that is
 * its mean over the rows. For any other it is the variance over the rows of its posterior's centre.
 */
public record ActivityPass(List<LatentMatrix> latents) implements Pass {
  @Override
  public String description() {
    return "factor use";
  }

  /** Reports each latent's summed centres, and then their summed squares. */
  @Override
  public BlockVisitor open(float[][] message) {
    float[][] totals = new float[2 * latents.size()][];
    Arrays.setAll(totals, index -> new float[latents.get(index / 2).width()]);
    return new BlockVisitor() {
      private long rows;

      @Override
      public Block visit(Block block) {
        for (int local = 0; local < latents.size(); local++) {
          add(block, local, totals[2 * local], totals[2 * local + 1]);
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

  /** Turns the sums of this pass into each factor's activity, by latent. */
  public List<List<Double>> activity(Sums sums) {
    List<List<Double>> activity = new ArrayList<>();
    double rows = (double) sums.rows();
    for (int local = 0; local < latents.size(); local++) {
      float[] centres = sums.arrays()[2 * local];
      float[] squares = sums.arrays()[2 * local + 1];
      boolean isPositive = latents.get(local).support() == Support.POSITIVE;
      activity.add(
          IntStream.range(0, centres.length)
              .mapToObj(
                  k ->
                      isPositive
                          ? centres[k] / rows
                          : Math.max(
                              Float.MIN_NORMAL, squares[k] / rows - Math.pow(centres[k] / rows, 2)))
              .toList());
    }
    return activity;
  }

  private void add(Block block, int local, float[] centres, float[] squares) {
    float[][] parameters = block.locals[local].parameters;
    boolean isLogit = latents.get(local).support() == Support.UNIT;
    for (int k = 0; k < centres.length; k++) {
      double total = 0;
      double totalSquare = 0;
      for (int i = k; i < block.rows.size() * centres.length; i += centres.length) {
        double centre = isLogit ? Math.log(parameters[0][i] / parameters[1][i]) : parameters[1][i];
        total += centre;
        totalSquare += centre * centre;
      }
      centres[k] += (float) total;
      squares[k] += (float) totalSquare;
    }
  }
}
