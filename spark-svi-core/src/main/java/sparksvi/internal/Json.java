package sparksvi.internal;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.databind.ObjectMapper;

/** The one mapper of JSON. It writes a record's components, and none of its other methods. */
public final class Json {
  public static final ObjectMapper MAPPER =
      new ObjectMapper().setVisibility(PropertyAccessor.IS_GETTER, Visibility.NONE);

  private Json() {}
}
