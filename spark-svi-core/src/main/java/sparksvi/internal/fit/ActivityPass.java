package sparksvi.internal.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.family.PosteriorFamily;
import sparksvi.internal.family.Support;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Payload;
import sparksvi.internal.pass.Sums;

/** Measures a fit's {@link FactorUse}. */
public record ActivityPass(List<LatentMatrix> latents, FitMethod method)
    implements Pass<NoPayload, ActivityPass.CentreSums> {
  /** The rows' centres and their squares, each summed by [latent][factor]. */
  @SuppressWarnings("ArrayRecordComponent")
  public record CentreSums(float[][] centres, float[][] squares) implements Payload {}

  @Override
  public String description() {
    return "factor use";
  }

  @Override
  public BlockVisitor<CentreSums> open(NoPayload message) {
    CentreSums totals = new CentreSums(zeros(), zeros());
    return new BlockVisitor<>() {
      private long rows;

      @Override
      public Block visit(Block block) {
        for (int local = 0; local < latents.size(); local++) {
          add(block, local, totals.centres()[local], totals.squares()[local]);
        }
        rows += block.rows.size();
        return block;
      }

      @Override
      public Sums<CentreSums> close() {
        return new Sums<>(totals, rows, 0);
      }
    };
  }

  /** Reads the sums of this pass. */
  public FactorUse use(Sums<CentreSums> sums, List<Integer> emptyColumns) {
    List<List<Double>> activity = new ArrayList<>();
    List<List<Double>> centres = new ArrayList<>();
    for (int local = 0; local < latents.size(); local++) {
      List<Double> means = means(sums.payload().centres()[local], sums.rows());
      List<Double> squares = means(sums.payload().squares()[local], sums.rows());
      List<Double> variances =
          IntStream.range(0, means.size())
              .mapToObj(k -> Math.max(Float.MIN_NORMAL, squares.get(k) - Math.pow(means.get(k), 2)))
              .toList();
      centres.add(means);
      activity.add(latents.get(local).support() == Support.POSITIVE ? means : variances);
    }
    return new FactorUse(activity, centres, emptyColumns);
  }

  private static List<Double> means(float[] totals, long rows) {
    return IntStream.range(0, totals.length).mapToObj(k -> totals[k] / (double) rows).toList();
  }

  private float[][] zeros() {
    return latents.stream().map(latent -> new float[latent.width()]).toArray(float[][]::new);
  }

  private void add(Block block, int local, float[] centres, float[] squares) {
    PosteriorFamily family = method.family(latents.get(local));
    for (int k = 0; k < centres.length; k++) {
      double total = 0;
      double totalSquare = 0;
      for (int i = k; i < block.rows.size() * centres.length; i += centres.length) {
        double centre = family.centre(block.locals[local], i);
        total += centre;
        totalSquare += centre * centre;
      }
      centres[k] += (float) total;
      squares[k] += (float) totalSquare;
    }
  }
}
