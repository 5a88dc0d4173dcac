package sparksvi.internal.models.custom;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.Support;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Recipe;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.StepHints;
import sparksvi.model.custom.RowModel;
import sparksvi.model.custom.Sample;
import sparksvi.model.custom.Variable;

/** Runs a user's {@link RowModel} on blocks. Each of its variables is a latent of one group. */
public record RowModelAdapter(RowModel model, int columns) implements BlockModel {
  /** A scalar loop's pass over one weight, in multiply-adds of a dense product. */
  private static final double WORK_PER_WEIGHT = 100;

  public RowModelAdapter {
    Variable.requireSound(model, columns);
  }

  @Override
  public List<LatentMatrix> globals() {
    return model.globals(columns).stream().map(Variable::toLatent).toList();
  }

  @Override
  public List<LatentMatrix> locals() {
    return model.locals().stream().map(Variable::toLatent).toList();
  }

  @Override
  public Recipe recipe(DataShape data, FitOptions options) {
    double work = WORK_PER_WEIGHT * LatentMatrix.weightCount(this);
    return Recipe.of(this, work, StepHints.CAUTIOUS, options);
  }

  @Override
  public LogJoint logJoint(Site[] globals, Kernels kernels) {
    return new RowByRow(globals);
  }

  /** The samples of a list of latents, in the doubles and on the scales that users see. */
  private static final class Samples {
    final List<Sample> samples;
    private final List<LatentMatrix> latents;

    Samples(List<LatentMatrix> latents) {
      this.latents = latents;
      samples = latents.stream().map(latent -> Sample.of(new double[latent.width()])).toList();
    }

    void load(Site[] sites, int group) {
      for (int index = 0; index < sites.length; index++) {
        double[] values = samples.get(index).values();
        boolean isLogit = latents.get(index).support() == Support.UNIT;
        for (int k = 0; k < values.length; k++) {
          double value = sites[index].value()[group * values.length + k];
          // Within 30, neither a sigmoid nor its complement rounds to zero.
          values[k] = isLogit ? 1 / (1 + Math.exp(-Math.max(-30, Math.min(30, value)))) : value;
        }
        Arrays.fill(samples.get(index).gradient(), 0);
      }
    }

    void answer(Site[] sites, int group, double logJoint) {
      for (int index = 0; index < sites.length; index++) {
        Sample sample = samples.get(index);
        boolean isLogit = latents.get(index).support() == Support.UNIT;
        int size = sample.values().length;
        for (int k = 0; k < size && sites[index].wantsGradient(); k++) {
          double slope = isLogit ? sample.values()[k] * (1 - sample.values()[k]) : 1;
          sites[index].gradient()[group * size + k] += (float) (slope * sample.gradient()[k]);
        }
        if (sites[index].wantsTerms()) {
          sites[index].terms()[group] += (float) logJoint;
        }
      }
    }
  }

  private final class RowByRow implements LogJoint {
    private final Site[] globalSites;
    private final Samples globals = new Samples(globals());
    private final Samples locals = new Samples(locals());
    private final double[] values = new double[columns];
    private double total;

    RowByRow(Site[] globalSites) {
      this.globalSites = globalSites;
      globals.load(globalSites, 0);
    }

    @Override
    public void add(RowBlock rows, Site[] localSites, double @Nullable [] rowValues, long key) {
      for (int row = 0; row < rows.size(); row++) {
        rows.copyRow(row, values);
        locals.load(localSites, row);
        double logJoint = model.logJoint(values, locals.samples, globals.samples);
        if (!Double.isFinite(logJoint)) {
          throw new BadInputException(
              "%s gave the log joint %s for a row. It must be finite for all data and every draw."
                  .formatted(model.getClass().getName(), logJoint));
        }
        locals.answer(localSites, row, logJoint);
        total += logJoint;
        if (rowValues != null) {
          rowValues[row] += logJoint;
        }
      }
    }

    @Override
    public void finish() {
      globals.answer(globalSites, 0, total);
    }
  }
}
