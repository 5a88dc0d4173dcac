package sparksvi.ml;

import java.util.Arrays;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructType;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.model.ModelSpec;
import sparksvi.model.custom.RowModel;

/**
 * Fits a model of your own, which is either a {@link ModelSpec} or a {@link RowModel}.
 *
 * <p>A row model's globals are fitted with their correlations, as by {@link BayesianEstimator},
 * unless a note says why not. Otherwise the fit takes the built-in models' steps. They treat all
 * unknowns as independent, which suits large matrices of weights, but makes the deviations too
 * small.
 */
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

  /** Sets a model that has one field, a vector, which is the default of {@code featuresCol}. */
  public CustomEstimator setModelSpec(ModelSpec value) {
    return StageParams.with(this, modelSpec(), value.toJson());
  }

  public CustomEstimator setRowModel(RowModel value) {
    return StageParams.with(this, rowModel(), value);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    String name = getFeaturesCol();
    boolean isNumber =
        Arrays.stream(schema.fields())
            .anyMatch(
                field -> field.name().equals(name) && field.dataType() instanceof NumericType);
    if (isNumber && isSet(modelSpec())) {
      throw new BadInputException(
          "CustomEstimator cannot read the field %s, which is not a vector. Use BayesianEstimator."
              .formatted(Messages.quote(name)));
    }
    return super.transformSchema(schema);
  }
}
