package sparksvi.ml;

import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.util.MLReader;
import sparksvi.BadInputException;
import sparksvi.internal.fitted.ModelKind;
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
    return Vectors.dense(fitted().means(indexOf(name)));
  }

  /** The posterior standard deviations of the global variable of this name. */
  public Vector globalStdDevs(String name) {
    return Vectors.dense(fitted().stdDevs(indexOf(name)));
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
