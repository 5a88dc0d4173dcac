package sparksvi.ml;

import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.model.custom.RowModel;

/** Fits a {@link RowModel} of your own, by the same distributed loop as the built-in models. */
public final class CustomEstimator extends SviEstimator<CustomEstimator, CustomModel>
    implements CustomParams<CustomEstimator> {
  private static final long serialVersionUID = 1L;

  public CustomEstimator() {
    this(Identifiable.randomUID("customEstimator"));
  }

  public CustomEstimator(String uid) {
    super(uid, ModelKind.CUSTOM);
  }

  public static MLReader<CustomEstimator> read() {
    return Persistence.reader(CustomEstimator.class, CustomEstimator::new);
  }

  public static CustomEstimator load(String path) {
    return read().load(path);
  }

  public CustomEstimator setRowModel(RowModel value) {
    return StageParams.with(this, rowModel(), value);
  }
}
