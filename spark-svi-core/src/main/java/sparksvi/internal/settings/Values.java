package sparksvi.internal.settings;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import sparksvi.internal.Json;

/**
 * The values that a {@link Setting} may have, and their saved form. With a default method it would
 * be initialized before its implementation, which its constants use, and two threads could
 * deadlock.
 */
public interface Values<T> extends Serializable {
  Values<String> TEXT = of(String.class, value -> true);
  Values<Boolean> SWITCH = of(Boolean.class, value -> true);
  Values<Double> POSITIVE = reals(value -> value > 0 && value <= Float.MAX_VALUE);
  Values<Double> NOT_NEGATIVE = reals(value -> value >= 0 && value <= Float.MAX_VALUE);
  Values<Double> FRACTION = reals(value -> value >= 0 && value <= 1);
  Values<int[]> WIDTHS = of(int[].class, widths -> Arrays.stream(widths).min().orElse(0) > 0);

  static <T> Values<T> of(Class<T> type, Check<T> check) {
    return new CheckedValues<>(type, check);
  }

  static Values<Integer> atLeast(int least) {
    return between(least, Integer.MAX_VALUE);
  }

  static Values<Integer> between(int least, int most) {
    return of(Integer.class, value -> value >= least && value <= most);
  }

  static Values<Double> reals(Check<Double> check) {
    return of(Double.class, check);
  }

  static Values<String> oneOf(String... choices) {
    return of(String.class, List.of(choices)::contains);
  }

  Class<T> type();

  boolean include(T value);

  JsonNode toJson(T value);

  T fromJson(JsonNode json);

  /** A test that can travel with a stage. */
  interface Check<T> extends Predicate<T>, Serializable {}

  /** The values of a type that pass a test. */
  record CheckedValues<T>(Class<T> type, Check<T> check) implements Values<T> {
    @Override
    public boolean include(T value) {
      return check.test(value);
    }

    @Override
    public JsonNode toJson(T value) {
      return Json.MAPPER.valueToTree(value);
    }

    @Override
    public T fromJson(JsonNode json) {
      return Json.MAPPER.convertValue(json, type);
    }
  }
}
