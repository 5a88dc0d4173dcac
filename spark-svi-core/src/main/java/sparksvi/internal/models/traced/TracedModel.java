package sparksvi.internal.models.traced;

import java.util.List;
import sparksvi.BadInputException;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Recipe;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.StepHints;
import sparksvi.internal.model.StepSchedule;

/**
 * A model of the language, whose one field is the data's vector. Each task makes its own operations
 * from the steps.
 *
 * @param work that of one row's gradient
 */
public record TracedModel(
    ModelGraph graph,
    DataShape data,
    List<LatentMatrix> globals,
    List<LatentMatrix> locals,
    double work)
    implements BlockModel {
  /** The first steps are as small as {@link StepHints#CAUTIOUS}'s, but factors have far to go. */
  private static final StepHints HINTS =
      StepHints.of(StepSchedule.auto(7, 120, StepSchedule.Damping.FULL), 0);

  /** Throws a {@link BadInputException} if the model cannot be run on such data. */
  public static TracedModel of(ModelGraph graph, DataShape data) {
    Outline outline = new Outline(graph);
    Tape tape = new Tape(outline, data.columns(), true, Kernels.scalar());
    TracedLatents latents = new TracedLatents(tape, new Statements(tape, data));
    return new TracedModel(
        graph,
        data,
        outline.variables(false).stream().map(latents::of).toList(),
        outline.variables(true).stream().map(latents::of).toList(),
        tape.work);
  }

  @Override
  public LogJoint logJoint(Site[] sites, Kernels kernels) {
    return new TracedLogJoint(new Outline(graph), data, sites, kernels);
  }

  @Override
  public Recipe recipe(DataShape rows, FitOptions options) {
    return Recipe.of(this, work, HINTS, options);
  }
}
