package sparksvi.compat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.SparkSession;
import sparksvi.ml.HeldOutEvaluator;
import sparksvi.ml.SviModel;

/**
 * Lists the names that scripts rely on and no compiler checks: commands, flags, Params, the fields
 * of JSON output and the files of an export. It finds them as a user would, by running the
 * commands.
 */
final class Names {
  private static final Pattern COMMAND = Pattern.compile("(?m)^  ([a-z][a-z, -]*?)(?:  |$)");

  /** A line of help such as {@code -h, --help}, {@code --[no-]header} or {@code --k=N}. */
  private static final Pattern FLAG =
      Pattern.compile("(?m)^(?:  (?=-)| {6})((?:-[\\w\\[\\]-]+, )*-(?:-\\[no-])?[\\w-]+)(\\S*)");

  private final SortedSet<String> names = new TreeSet<>();
  private final Path work;

  private Names(Path work) {
    this.work = work;
  }

  /** Returns a line for each name, after using this empty folder for the commands' files. */
  static SortedSet<String> list(SparkSession spark, Path work) throws IOException {
    Names list = new Names(work);
    list.commands();
    list.model("def", "--layers 3,2,2");
    list.model("beta-gamma", "--k 2");
    list.model("vae", "--layers 3 --k 2");
    list.inspect();
    List.of(Stages.def(), Stages.betaGamma(), Stages.vae(), Stages.custom()).forEach(list::params);
    list.params(Stages.custom().setMaxIter(1).fit(Data.BINARY.fresh(spark, false)));
    list.params(new HeldOutEvaluator());
    return list.names;
  }

  private void commands() {
    String help = Svi.run("--help");
    flags("svi", help);
    Matcher commands = COMMAND.matcher(help.substring(help.indexOf("Commands:")));
    while (commands.find()) {
      for (String command : commands.group(1).split(", ", 0)) {
        names.add("command svi " + command);
        flags("svi " + command, Svi.run(command + " --help"));
      }
    }
  }

  private void flags(String command, String help) {
    Matcher flags = FLAG.matcher(help);
    while (flags.find()) {
      for (String flag : flags.group(1).split(", ", 0)) {
        for (String form : forms(flags.group(2))) {
          names.add("flag " + command + " " + flag.replace("[no-]", "") + form);
          names.add("flag " + command + " " + flag.replace("[no-]", "no-") + form);
        }
      }
    }
  }

  /**
   * Each way to give a flag is a name of its own, so that a flag may gain one and never lose one.
   */
  private static List<String> forms(String parameter) {
    if (parameter.isEmpty()) {
      return List.of("");
    } else if (parameter.startsWith("[=")) {
      return List.of("", "=VALUE");
    }
    return parameter.contains("[,") ? List.of("=VALUE", "=VALUE,VALUE") : List.of("=VALUE");
  }

  private void model(String model, String sizes) throws IOException {
    Path folder = Files.createDirectory(work.resolve(model));
    Path input = Data.BINARY.writeCsv(folder.resolve("input.csv"), 10, false);
    Path saved = folder.resolve("model");
    Path summary = folder.resolve("summary.json");
    Svi.run(
        "fit --model %s %s --max-iter 1 --input ? --output ? --summary ? --export ?"
            .formatted(model, sizes),
        input,
        saved,
        summary,
        folder.resolve("fit"));
    Svi.run(
        "transform --load ? --input ? --output ? --export ?",
        saved,
        input,
        folder.resolve("latents.csv"),
        folder.resolve("transform"));
    fields(model + " fit --summary", Files.readString(summary));
    fields(model + " evaluate", Svi.run("evaluate --load ? --input ?", saved, input));
    for (String command : List.of("fit", "transform")) {
      for (String file : Svi.fileNames(folder.resolve(command))) {
        names.add("file " + model + " " + command + " --export " + file);
      }
    }
    params(SviModel.loadAny(saved.toString()));
  }

  /** Between them, these two inputs bring out every field. */
  private void inspect() throws IOException {
    Path table = Data.BINARY.writeCsv(work.resolve("gaps.csv"), 30, true);
    fields("inspect", Svi.run("inspect --missing --input ?", table));
    byte[] oneImage = {0, 0, 8, 3, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 2, 1, 2, 3, 4};
    Path images = Files.write(work.resolve("images-idx3-ubyte"), oneImage);
    fields("inspect", Svi.run("inspect --input ?", images));
  }

  private void fields(String output, String json) throws IOException {
    fields("field " + output + " ", new ObjectMapper().readTree(json));
  }

  private void fields(String prefix, JsonNode object) {
    object
        .fieldNames()
        .forEachRemaining(
            name -> {
              JsonNode value = object.get(name);
              names.add(prefix + name + ": " + value.getNodeType().name().toLowerCase(Locale.ROOT));
              fields(prefix + name + ".", value.isArray() ? value.path(0) : value);
            });
  }

  private void params(Params stage) {
    for (Param<?> param : stage.params()) {
      names.add(
          "Param %s %s: %s"
              .formatted(stage.getClass().getSimpleName(), param.name(), type(stage, param)));
    }
  }

  /** Only the method that returns a plain Param still knows the type of its value. */
  private static String type(Params stage, Param<?> param) {
    try {
      String type = stage.getClass().getMethod(param.name()).getGenericReturnType().getTypeName();
      return type.replaceAll("(\\w+\\.)+", "");
    } catch (NoSuchMethodException e) {
      return "with no method of its name";
    }
  }
}
