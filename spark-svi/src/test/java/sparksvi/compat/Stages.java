package sparksvi.compat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksvi.ml.BetaGammaFactorization;
import sparksvi.ml.CustomEstimator;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SviEstimator;
import sparksvi.ml.SviModel;
import sparksvi.ml.TracePoint;
import sparksvi.ml.VariationalAutoencoder;

/** Estimators that fit in a moment. A width of 19 fills a vector of floats and leaves a tail. */
final class Stages {
  static final int STEPS = 12;
  static final int CHECKPOINT_STEP = 8;

  private static final class Interruption extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private Stages() {}

  static SparseGammaDEF def() {
    return brief(new SparseGammaDEF()).setLayers(19, 5, 3).setInferenceSteps(6);
  }

  static BetaGammaFactorization betaGamma() {
    return brief(new BetaGammaFactorization()).setK(19).setInferenceSteps(6);
  }

  static VariationalAutoencoder vae() {
    return brief(new VariationalAutoencoder()).setLayers(19, 7).setK(3).setBatchFraction(0.5);
  }

  static CustomEstimator custom() {
    return brief(new CustomEstimator()).setRowModel(new MixedRowModel(4)).setInferenceSteps(6);
  }

  /** Fits until just past a checkpoint, and returns the trace up to that checkpoint. */
  static List<TracePoint> interrupt(SviEstimator<?, ?> stage, Dataset<Row> rows, Path folder) {
    List<TracePoint> trace = new ArrayList<>();
    SviEstimator<?, ?> doomed = checkpointing(stage, folder);
    doomed.setListener(
        point -> {
          if (point.iteration() > CHECKPOINT_STEP) {
            throw new Interruption();
          }
          trace.add(point);
        });
    try {
      doomed.fit(rows);
    } catch (Interruption expected) {
      return trace.stream().filter(point -> point.iteration() < CHECKPOINT_STEP).toList();
    }
    throw new AssertionError("The fit was not interrupted.");
  }

  static SviModel<?> resume(SviEstimator<?, ?> stage, Dataset<Row> rows, Path folder) {
    return checkpointing(stage, folder).setResume(true).fit(rows);
  }

  private static SviEstimator<?, ?> checkpointing(SviEstimator<?, ?> stage, Path folder) {
    return stage
        .copy(ParamMap.empty())
        .setCheckpointDir(folder.toString())
        .setCheckpointInterval(CHECKPOINT_STEP);
  }

  private static <E extends SviEstimator<E, ?>> E brief(E stage) {
    return stage.setMaxIter(STEPS).setSeed(7).setNumPartitions(1).setBatchFraction(1);
  }
}
