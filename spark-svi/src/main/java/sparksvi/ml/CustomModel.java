package sparksvi.ml;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.util.MLReader;
import sparksvi.BadInputException;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PosteriorFamily;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.model.InferredRows.ElementSummary;
import sparksvi.internal.model.LatentMatrix;

/** A fitted {@link CustomEstimator}. */
public final class CustomModel extends SviModel<CustomModel> implements CustomParams<CustomModel> {
  private static final long serialVersionUID = 1L;

  CustomModel(String uid) {
    super(uid, ModelKind.CUSTOM);
  }

  public static MLReader<CustomModel> read() {
    return Persistence.reader(CustomModel.class, CustomModel::new);
  }

  public static CustomModel load(String path) {
    return read().load(path);
  }

  /** The posterior means of the global variable of this name. */
  public Vector globalMeans(String name) {
    return summarize(name, family -> family::mean);
  }

  /** The posterior standard deviations of the global variable of this name. */
  public Vector globalStdDevs(String name) {
    return summarize(
        name, family -> (state, element) -> Math.sqrt(family.variance(state, element)));
  }

  private Vector summarize(String name, Function<PosteriorFamily, ElementSummary> summary) {
    List<LatentMatrix> globals = fitted().model().globals();
    List<String> names = globals.stream().map(LatentMatrix::name).toList();
    int index = names.indexOf(name);
    if (index < 0) {
      throw new BadInputException(
          "There is no global '" + name + "'. Ask for one of " + names + ".");
    }
    ElementSummary function = summary.apply(fitted().method().family(globals.get(index)));
    LatentState state = fitted().globals()[index];
    double[] values = new double[globals.get(index).size()];
    Arrays.setAll(values, i -> function.of(state, i));
    return Vectors.dense(values);
  }
}
