package sparksvi.ml;

import java.util.List;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.types.StructType;
import sparksvi.internal.data.Schema;
import sparksvi.internal.spark.SparkVersion;

/**
 * The columns that a {@link Vectorizer} learned. Its output's metadata names them for the next
 * stage. {@code M} is the model itself.
 */
public abstract class VectorizerModel<M extends VectorizerModel<M>> extends Model<M>
    implements VectorizerParams<M>, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  Schema columns = Schema.of(-1, List.of());

  VectorizerModel(String uid) {
    SparkVersion.requireServed();
    this.uid = uid;
    StageParams.apply(StageParams.table(this), this);
  }

  /** Returns a model with the kind, the uid and the Params of another stage. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // M is that kind's class.
  static <M extends VectorizerModel<M>> M of(VectorizerParams<?> stage, Schema columns) {
    VectorizerModel<?> model =
        stage instanceof TextVectorizerParams
            ? new TextVectorizerModel(stage.uid())
            : new EventVectorizerModel(stage.uid());
    model.columns = columns;
    return (M) StageParams.apply(StageParams.settings(stage), model);
  }

  @Override
  public final String uid() {
    return uid;
  }

  /** The words or items, in the order of the vectors' entries. */
  public String[] vocabulary() {
    return columns.names().toArray(String[]::new);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return Vectorizing.schema(this, schema, columns);
  }

  @Override
  public M copy(ParamMap extra) {
    return copyValues(VectorizerModel.<M>of(this, columns), extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return Persistence.writer(this);
  }
}
