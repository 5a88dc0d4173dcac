package sparksvi.ml;

import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;

/** Learns the words of a column of strings, or of arrays of them, and how to split new text. */
public final class TextVectorizer extends Vectorizer<TextVectorizer, TextVectorizerModel>
    implements TextVectorizerParams<TextVectorizer> {
  private static final long serialVersionUID = 1L;

  public TextVectorizer() {
    this(Identifiable.randomUID("textVectorizer"));
  }

  public TextVectorizer(String uid) {
    super(uid);
  }

  public static MLReader<TextVectorizer> read() {
    return Persistence.reader(TextVectorizer.class, TextVectorizer::new);
  }

  public static TextVectorizer load(String path) {
    return read().load(path);
  }

  public TextVectorizer setLanguage(String value) {
    return StageParams.with(this, language(), value);
  }

  public TextVectorizer setStopWords(String value) {
    return StageParams.with(this, stopWords(), value);
  }

  public TextVectorizer setAddStopWords(String value) {
    return StageParams.with(this, addStopWords(), value);
  }

  public TextVectorizer setPhrases(boolean value) {
    return StageParams.with(this, phrases(), value);
  }

  public TextVectorizer setTokens(String value) {
    return StageParams.with(this, tokens(), value);
  }
}
