package sparksvi.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import sparksvi.BadInputException;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.mixed.MixedSettings;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;

/**
 * Gives {@code svi fit} a flag for each setting of each model, with its own doc and default. A
 * frame's columns mean nothing here, but for a mixed model's weights, and {@code allowMissing} is
 * {@code --missing}.
 */
final class ParamFlags implements IModelTransformer {
  /** The table of each {@code --model}. */
  static final Map<String, Settings> MODELS = tables();

  private static final Map<String, String> LABELS =
      Map.of(
          "checkpointDir", "DIR", "formula", "FORMULA", "priors", "PRIORS", "weightCol", "COLUMN");

  private static final Pattern CAMEL_CASE = Pattern.compile("\\b[a-z]+([A-Z][a-z]+)+\\b");

  /** The flags that most fits use come first in the help. */
  private static final List<String> FIRST =
      List.of("layers", "k", "formula", "family", "maxIter", "seed");

  private static final int FIRST_ORDER = 100;

  /** A setting of one of the models. */
  private record Use(String model, Setting<?> param) {
    String describe() {
      String shown = show(Objects.requireNonNullElse(param.usual(), ""));
      String doc =
          CAMEL_CASE
              .matcher(param.doc())
              .replaceAll(name -> Matcher.quoteReplacement(flag(name.group())));
      return doc.substring(0, 1).toUpperCase(Locale.ROOT)
          + doc.substring(1)
          + "."
          + (shown.isEmpty() ? "" : " Default: " + shown + ".");
    }
  }

  @Override
  public CommandSpec transform(CommandSpec command) {
    Map<String, List<Use>> uses = new LinkedHashMap<>();
    for (Map.Entry<String, Settings> model : MODELS.entrySet()) {
      for (Setting<?> param : model.getValue().table().values()) {
        if ((!param.isColumn() || param.equals(MixedSettings.WEIGHT_COL))
            && !param.equals(FitSettings.ALLOW_MISSING)
            && model.getValue().takes(param.name())) {
          uses.computeIfAbsent(param.name(), name -> new ArrayList<>())
              .add(new Use(model.getKey(), param));
        }
      }
    }
    int order = FIRST_ORDER + FIRST.size();
    for (Map.Entry<String, List<Use>> entry : uses.entrySet()) {
      int place = FIRST.indexOf(entry.getKey());
      if (command.findOption(flag(entry.getKey())) == null) {
        command.addOption(option(entry.getValue(), place >= 0 ? FIRST_ORDER + place : order++));
      }
    }
    return command;
  }

  /** Returns a model's settings, with those whose flags were given. */
  static Settings given(CommandSpec command, String model) {
    Settings settings = Objects.requireNonNull(MODELS.get(model));
    for (OptionSpec option : command.commandLine().getParseResult().matchedOptions()) {
      if (option.userObject() instanceof String name) {
        if (!settings.takes(name)) {
          throw new BadInputException(
              flag(name) + " does not apply to --model " + model + ". Leave it out.");
        }
        settings = with(settings, name, option.getValue());
      }
    }
    return settings;
  }

  /** Sets a value, or says in terms of its flag why it cannot be. */
  static Settings with(Settings settings, String name, Object value) {
    Setting<?> line = settings.line(name);
    if (!line.allows(value)) {
      throw new BadInputException(
          flag(name) + " cannot be " + show(value) + ". It is " + line.doc() + ".");
    }
    return settings.with(name, value);
  }

  private static Map<String, Settings> tables() {
    Map<String, Settings> tables = new LinkedHashMap<>();
    ModelKind.builtIn().forEach(kind -> tables.put(kind.toString(), kind.table));
    tables.put(MixedFitting.NAME, MixedSettings.TABLE);
    return tables;
  }

  private static OptionSpec option(List<Use> uses, int order) {
    Setting<?> param = uses.get(0).param();
    Class<?> type = param.values().type();
    OptionSpec.Builder option =
        OptionSpec.builder(flag(param.name()))
            .userObject(param.name())
            .type(type)
            .order(order)
            .description(describe(uses));
    if (type == Boolean.class) {
      option.arity("0..1").fallbackValue("true").paramLabel("true|false");
    } else if (type == String.class) {
      option.paramLabel(LABELS.getOrDefault(param.name(), "NAME"));
    } else {
      option.splitRegex(type.isArray() ? "," : "").paramLabel(type == Double.class ? "X" : "N");
    }
    return option.build();
  }

  /** One line if all the models agree, else one for each group of them. */
  private static String[] describe(List<Use> uses) {
    Map<String, List<String>> kinds =
        uses.stream()
            .collect(
                Collectors.groupingBy(
                    Use::describe,
                    LinkedHashMap::new,
                    Collectors.mapping(Use::model, Collectors.toList())));
    return kinds.entrySet().stream()
        .map(
            entry ->
                (entry.getValue().size() == MODELS.size()
                        ? ""
                        : String.join(", ", entry.getValue()) + ": ")
                    + entry.getKey().replace("%", "%%"))
        .toArray(String[]::new);
  }

  private static String show(Object value) {
    return value instanceof int[] array
        ? Arrays.stream(array).mapToObj(Integer::toString).collect(Collectors.joining(","))
        : value.toString();
  }

  /** After "svi fit", the "fit" of MLlib's name fitIntercept says nothing. */
  private static String flag(String paramName) {
    String name =
        switch (paramName) {
          case "fitIntercept" -> "intercept";
          case "weightCol" -> "weights";
          default -> paramName;
        };
    return "--" + name.replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
  }
}
