package sparksvi.internal.fields;

import java.util.List;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.BadInputException;
import sparksvi.internal.bayes.BayesFit;
import sparksvi.internal.bayes.BayesPlan;
import sparksvi.internal.bayes.BayesSettings;
import sparksvi.internal.bayes.GroupTable;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.data.FieldBlock.Fields;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.joint.JointDensity;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.Nesting;
import sparksvi.internal.joint.RowTable.HeldRows;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.posterior.InferenceMonitor;
import sparksvi.internal.posterior.RowSampler;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Settings;
import sparksvi.internal.spark.FieldRows;
import sparksvi.internal.spark.Sealed;
import sparksvi.internal.store.MeanCheckpoint;

/** Fits a model of the language to a frame. */
public final class FrameFit {
  /** A pass of so many operations takes the driver about as long as a few jobs take to start. */
  private static final double MAX_HELD_COST = 1e8;

  private FrameFit() {}

  /** All that is wrong with the model or the data is refused before the first step. */
  public static BayesFit run(Dataset<?> data, Settings settings, InferenceMonitor monitor) {
    ModelGraph graph = BayesSettings.graph(settings);
    BayesPlan plan = new BayesPlan(graph, FrameSlots.of(graph, data));
    new FramePredictions(graph, plan.slots(), settings).schema(data.schema());
    FieldSource source = fields -> data.select(FrameSlots.columns(fields)).javaRDD();
    return run(data.sparkSession(), plan, source, settings, monitor);
  }

  /** The same for rows whose fields are known to suit the plan. */
  public static BayesFit run(
      SparkSession spark,
      BayesPlan plan,
      FieldSource source,
      Settings settings,
      InferenceMonitor monitor) {
    MeanCheckpoint checkpoint = new MeanCheckpoint(Locations.settings(spark), settings);
    FrameGroups groups = new FrameGroups(plan, source);

    FieldReader reader = new FieldReader(plan.slots(), plan.slots().all(), groups.labels());
    Broadcast<Sealed<FieldReader>> sent = Sealed.broadcast(spark.sparkContext(), reader);
    try (FieldRows rows =
        FieldRows.of(
            source.select(plan.slots().all()),
            row -> known(sent.value().value(), row),
            plan.screen(),
            settings.get(BayesSettings.NUM_PARTITIONS))) {
      List<GroupTable> tables = groups.tables();
      long seed = settings.get(FitSettings.SEED);
      if (settings.get(BayesSettings.PRIOR_ONLY)) {
        return plan.prior(tables, seed);
      }
      List<Integer> levels = groups.labels().stream().map(List::size).toList();
      boolean mayBeHeld =
          settings.get(BayesSettings.NUM_PARTITIONS) == 0 || rows.size() <= RowSampler.ROWS;
      HeldRows held = mayBeHeld ? rows.held().orElse(null) : null;
      Nesting nesting = held == null ? rows.nesting(levels) : new Nesting(levels, held.blocks());
      Layout layout = plan.layout(nesting, rows.size());
      FieldBlock sample =
          held == null
              ? rows.sample(layout, seed)
              : FieldBlock.of(RowSampler.of(layout, rows.size(), seed).select(held.blocks(), 0));
      JointDensity density = plan.density(layout, tables, rows);
      if (held != null && (sample.size() == rows.size() || density.cost() < MAX_HELD_COST)) {
        density = density.on(sample.size() == rows.size() ? new HeldRows(sample) : held);
      }
      String identity =
          settings.get(BayesSettings.MODEL_SPEC)
              + levels
              + layout.order()
              + rows.size()
              + " "
              + seed;
      return plan.fit(
          tables,
          density,
          sample,
          settings,
          checkpoint.recording(identity, monitor),
          checkpoint.resumed(identity, layout.size()));
    } finally {
      if (!spark.sparkContext().isStopped()) {
        sent.destroy();
      }
    }
  }

  private static Fields known(FieldReader reader, Row row) {
    Fields fields = reader.read(row);
    for (int level : fields.levels()) {
      if (level < 0) {
        throw new BadInputException(
            "there is a group that the data did not have when it was first read. Cache the frame, or save it and read that.");
      }
    }
    return fields;
  }
}
