package sparksvi.ml;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.util.MLReader;
import sparksvi.BadInputException;
import sparksvi.Internal;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.model.LatentMatrix;

/** A fitted {@link CustomEstimator}. */
public final class CustomModel extends SviModel<CustomModel> implements CustomParams<CustomModel> {
  private static final long serialVersionUID = 1L;

  /** Has no fit. Spark Connect finds models through ServiceLoader, which demands it. */
  @Internal
  public CustomModel() {
    this("");
  }

  CustomModel(String uid) {
    super(uid, ModelKind.CUSTOM);
  }

  public static MLReader<CustomModel> read() {
    return Persistence.reader(CustomModel.class, CustomModel::new);
  }

  public static CustomModel load(String path) {
    return read().load(path);
  }

  /** The posterior means of the global variable of this name. A matrix goes row by row. */
  public Vector globalMeans(String name) {
    return byRow(name, fitted()::means);
  }

  /** The posterior standard deviations of the global variable of this name. */
  public Vector globalStdDevs(String name) {
    return byRow(name, fitted()::stdDevs);
  }

  /** A matrix is stored column by column. */
  private Vector byRow(String name, IntFunction<double[]> summary) {
    int index = indexOf(name);
    LatentMatrix latent = fitted().model().globals().get(index);
    double[] stored = summary.apply(index);
    double[] values = new double[stored.length];
    Arrays.setAll(values, i -> stored[i % latent.groups() * latent.width() + i / latent.groups()]);
    return Vectors.dense(values);
  }

  private int indexOf(String name) {
    List<String> names = fitted().model().globals().stream().map(LatentMatrix::name).toList();
    int index = names.indexOf(name);
    if (index < 0) {
      throw new BadInputException(
          "There is no global '" + name + "'. Ask for one of " + names + ".");
    }
    return index;
  }
}
