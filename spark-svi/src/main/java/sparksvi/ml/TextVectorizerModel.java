package sparksvi.ml;

import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksvi.Internal;

/**
 * Counts each row's words, lazily and with no shuffle. A null is an empty document. A row with
 * words, but none of the vocabulary's, is marked so that a model's outputs for it are NaN.
 */
public final class TextVectorizerModel extends VectorizerModel<TextVectorizerModel>
    implements TextVectorizerParams<TextVectorizerModel> {
  private static final long serialVersionUID = 1L;

  /** Has no columns. Spark Connect finds models through ServiceLoader, which demands it. */
  @Internal
  public TextVectorizerModel() {
    this("");
  }

  TextVectorizerModel(String uid) {
    super(uid);
  }

  public static MLReader<TextVectorizerModel> read() {
    return Persistence.reader(TextVectorizerModel.class, TextVectorizerModel::new);
  }

  public static TextVectorizerModel load(String path) {
    return read().load(path);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    return Vectorizing.count(this, dataset);
  }
}
