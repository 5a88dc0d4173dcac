package sparksvi.ml;

import java.util.List;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import sparksvi.internal.data.Schema;
import sparksvi.internal.spark.SparkVersion;

/**
 * Learns a matrix's columns from a frame, as {@code MatrixReader} does. {@code E} is the estimator
 * itself, and {@code M} its model.
 */
public abstract class Vectorizer<E, M extends VectorizerModel<M>> extends Estimator<M>
    implements VectorizerParams<E>, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  Vectorizer(String uid) {
    SparkVersion.requireServed();
    this.uid = uid;
    StageParams.apply(StageParams.table(this), this);
  }

  @Override
  public final String uid() {
    return uid;
  }

  public E setMaxWords(int value) {
    return StageParams.with(this, maxWords(), value);
  }

  public E setMinRows(int value) {
    return StageParams.with(this, minRows(), value);
  }

  public E setMaxRowFraction(double value) {
    return StageParams.with(this, maxRowFraction(), value);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return Vectorizing.schema(this, schema, Schema.of(-1, List.of()));
  }

  @Override
  public M fit(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    return VectorizerModel.<M>of(this, Vectorizing.learn(this, dataset)).setParent(this);
  }

  @Override
  public Vectorizer<E, M> copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public MLWriter write() {
    return Persistence.writer(this);
  }
}
