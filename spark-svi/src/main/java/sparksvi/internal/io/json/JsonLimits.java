package sparksvi.internal.io.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.ObjectMapper;
import sparksvi.internal.io.file.Limits;

/** Holds JSON to our own limits, since Jackson's differ between versions of Spark. */
final class JsonLimits {
  static final ObjectMapper JSON =
      new ObjectMapper(
          JsonFactory.builder()
              .streamReadConstraints(
                  StreamReadConstraints.builder()
                      .maxNestingDepth(Limits.NESTING)
                      .maxStringLength(Limits.LINE_BYTES)
                      .build())
              .build());

  private JsonLimits() {}

  /** Says which limit the JSON is past. Jackson's message gives any other, such as a number's. */
  static String explain(StreamConstraintsException excess) {
    String reason = excess.getOriginalMessage();
    return reason.contains("nesting")
        ? "its lists and objects are nested deeper than the limit, "
            + Limits.NESTING
            + " levels. Flatten them."
        : "it is past a limit of JSON. "
            + reason.replaceFirst(", from `.*`", "")
            + ". Shorten that value.";
  }
}
