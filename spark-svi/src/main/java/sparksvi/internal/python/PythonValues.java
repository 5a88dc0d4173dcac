package sparksvi.internal.python;

import com.fasterxml.jackson.core.JsonProcessingException;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Json;

/** Plain values on their way to or from Python. */
public final class PythonValues {
  private PythonValues() {}

  public static String json(@Nullable List<String> strings) throws JsonProcessingException {
    return Json.MAPPER.writeValueAsString(strings);
  }

  static String[] strings(String json) throws JsonProcessingException {
    return Json.MAPPER.readValue(json, String[].class);
  }

  public static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException unknown) {
      throw new BadInputException(
          "There is no encoding '" + name + "'. Try UTF-8, UTF-16 or windows-1252.", unknown);
    }
  }
}
