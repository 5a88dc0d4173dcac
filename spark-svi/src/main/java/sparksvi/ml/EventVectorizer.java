package sparksvi.ml;

import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;

/** Learns the items of a frame that has a record for each event, such as a purchase. */
public final class EventVectorizer extends Vectorizer<EventVectorizer, EventVectorizerModel>
    implements EventVectorizerParams<EventVectorizer> {
  private static final long serialVersionUID = 1L;

  public EventVectorizer() {
    this(Identifiable.randomUID("eventVectorizer"));
  }

  public EventVectorizer(String uid) {
    super(uid);
  }

  public static MLReader<EventVectorizer> read() {
    return Persistence.reader(EventVectorizer.class, EventVectorizer::new);
  }

  public static EventVectorizer load(String path) {
    return read().load(path);
  }
}
