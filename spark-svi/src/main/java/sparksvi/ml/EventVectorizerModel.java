package sparksvi.ml;

import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksvi.Internal;

/**
 * Adds up events into a row for each id, with that id as a string and a vector. {@code transform}
 * checks the events at once, and leaves nothing cached.
 */
public final class EventVectorizerModel extends VectorizerModel<EventVectorizerModel>
    implements EventVectorizerParams<EventVectorizerModel> {
  private static final long serialVersionUID = 1L;

  /** Has no columns. Spark Connect finds models through ServiceLoader, which demands it. */
  @Internal
  public EventVectorizerModel() {
    this("");
  }

  EventVectorizerModel(String uid) {
    super(uid);
  }

  public static MLReader<EventVectorizerModel> read() {
    return Persistence.reader(EventVectorizerModel.class, EventVectorizerModel::new);
  }

  public static EventVectorizerModel load(String path) {
    return read().load(path);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    return Vectorizing.gather(this, dataset);
  }
}
