package sparksvi.internal.settings;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;

/**
 * One line of a model's table. It becomes a Param of the stages, a flag of the command line and a
 * Param in Python.
 *
 * @param usual the default, if there is one
 * @param derivation finds the value in force, if that depends on other settings
 */
public record Setting<T>(
    String name,
    Effect effect,
    Values<T> values,
    @Nullable T usual,
    String doc,
    @Nullable Derivation<T> derivation)
    implements Serializable {
  /** What a setting has a say in. */
  public enum Effect {
    /** The path of a fit, however long it runs. A fit is resumed only under the same value. */
    FIT,
    /** That too, but a fitted model may be given another value for new rows. */
    FIT_AND_USE,
    /** Only how long or where a fit runs, or how a fitted model is used. */
    USE
  }

  /** Finds a value from the settings as they were given. */
  public interface Derivation<T> extends Function<Settings, T>, Serializable {}

  public Setting(String name, Effect effect, Values<T> values, @Nullable T usual, String doc) {
    this(name, effect, values, usual, doc, null);
  }

  /** The name of an output column, which is not wanted by default. */
  public static Setting<String> output(String name, String contents) {
    String doc = "output column: " + contents + "; empty for none";
    return new Setting<>(name + "Col", Effect.USE, Values.TEXT, "", doc);
  }

  public Setting<T> withDefault(T value) {
    return new Setting<>(name, effect, values, value, doc, derivation);
  }

  public Setting<T> withDoc(String text) {
    return new Setting<>(name, effect, values, usual, text, derivation);
  }

  public Setting<T> derivedBy(Derivation<T> rule) {
    return new Setting<>(name, effect, values, usual, doc, rule);
  }

  /** Whether it names a column of a frame, and so means nothing outside a pipeline. */
  public boolean isColumn() {
    return name.endsWith("Col");
  }

  public boolean allows(Object value) {
    return values.include(values.type().cast(value));
  }

  public void require(Object value) {
    if (!allows(value)) {
      throw new BadInputException("%s cannot be %s. It is %s.".formatted(name, show(value), doc));
    }
  }

  public JsonNode toJson(Object value) {
    return values.toJson(values.type().cast(value));
  }

  private static String show(Object value) {
    return value instanceof int[] array ? Arrays.toString(array) : value.toString();
  }
}
