package sparksvi.internal.settings;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * A table of {@link Setting}s, with a value for those that have one. It never changes. Each map is
 * by name.
 *
 * @param refused those that the table inherits, but that mean nothing for its model
 * @param defaults as they were when a model was saved, so that it behaves the same in later
 *     releases
 * @param chosen what the user set
 */
public record Settings(
    SortedMap<String, Setting<?>> table,
    Set<String> refused,
    Map<String, Object> defaults,
    Map<String, Object> chosen)
    implements Serializable {
  public static final Settings NONE =
      new Settings(Collections.emptySortedMap(), Set.of(), Map.of(), Map.of());

  // The names under which MLlib saves the two maps of values.
  private static final String DEFAULTS = "defaultParamMap";
  private static final String CHOSEN = "paramMap";

  /** Returns a longer table. A new line replaces one of the same name. */
  public Settings plus(Setting<?>... lines) {
    SortedMap<String, Setting<?>> longer = new TreeMap<>(table);
    Map<String, Object> usual = new TreeMap<>(defaults);
    for (Setting<?> line : lines) {
      longer.put(line.name(), line);
      usual.compute(line.name(), (name, earlier) -> line.usual());
    }
    return new Settings(
        Collections.unmodifiableSortedMap(longer), refused, Map.copyOf(usual), chosen);
  }

  public Settings refusing(Setting<?>... lines) {
    Set<String> names =
        Arrays.stream(lines).map(Setting::name).collect(Collectors.toUnmodifiableSet());
    return new Settings(table, names, defaults, chosen);
  }

  public Settings withValues(Map<String, Object> usual, Map<String, Object> given) {
    return new Settings(table, refused, Map.copyOf(usual), Map.copyOf(given));
  }

  /** Returns the settings with one more chosen. The caller has checked its value. */
  public Settings with(String name, Object value) {
    Map<String, Object> given = new TreeMap<>(chosen);
    given.put(name, value);
    return withValues(defaults, given);
  }

  /** Whether the table has a setting of this name that means something for its model. */
  public boolean takes(String name) {
    return table.containsKey(name) && !refused.contains(name);
  }

  public Setting<?> line(String name) {
    Setting<?> line = table.get(name);
    if (line == null) {
      throw new IllegalArgumentException("it sets the unknown Param " + name);
    }
    return line;
  }

  public boolean isSet(Setting<?> setting) {
    return chosen.containsKey(setting.name());
  }

  /** Returns the value in force. */
  public <T> T get(Setting<T> setting) {
    Setting.Derivation<?> rule = line(setting.name()).derivation();
    return rule == null ? given(setting) : setting.values().type().cast(rule.apply(this));
  }

  /** Returns the value that was chosen or else the default, whatever the other settings are. */
  public <T> T given(Setting<T> setting) {
    return setting.values().type().cast(unshared(find(setting.name()).orElseThrow()));
  }

  /** Copies a value that could be written to, as it passes between settings and their user. */
  public static Object unshared(Object value) {
    return value instanceof int[] array ? array.clone() : value;
  }

  public Optional<Object> find(String name) {
    return Optional.ofNullable(chosen.getOrDefault(name, defaults.get(name)));
  }

  /** A line of text for each of these settings that has a value, in the order of their names. */
  public String describe(Predicate<Setting<?>> wanted) {
    return table.values().stream()
        .filter(wanted)
        .flatMap(
            line ->
                find(line.name()).map(line::toJson).map(json -> line.name() + "=" + json).stream())
        .collect(Collectors.joining("\n"));
  }

  /** Adds the values to a stage's metadata. */
  public void writeTo(ObjectNode metadata) {
    write(chosen, metadata.putObject(CHOSEN));
    write(defaults, metadata.putObject(DEFAULTS));
  }

  /** Takes the values from a stage's metadata. A setting that is newer keeps its own default. */
  public Settings readFrom(JsonNode metadata) {
    return withValues(
        read(metadata.required(DEFAULTS), defaults), read(metadata.required(CHOSEN), Map.of()));
  }

  private void write(Map<String, Object> values, ObjectNode json) {
    new TreeMap<>(values).forEach((name, value) -> json.set(name, line(name).toJson(value)));
  }

  private Map<String, Object> read(JsonNode json, Map<String, Object> others) {
    Map<String, Object> values = new TreeMap<>(others);
    for (Iterator<String> names = json.fieldNames(); names.hasNext(); ) {
      Setting<?> line = line(names.next());
      Object value = line.values().fromJson(json.get(line.name()));
      if (value == null || !line.allows(value)) {
        throw new IllegalArgumentException(
            "it sets " + line.name() + " to " + json.get(line.name()));
      }
      values.put(line.name(), value);
    }
    return values;
  }
}
