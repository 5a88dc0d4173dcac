package sparksvi.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.CollectionUtils;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.FilenameUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.text.StringEscapeUtils;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import sparksvi.LocalSpark;
import sparksvi.faults.Cli;

/** Whatever flag a message suggests, the command succeeds with it. The cases are in advice.csv. */
@Tag("slow")
@Tag("full")
class AdviceTest extends ReaderTestBase {
  private static final Pattern FLAG = Pattern.compile("--[a-z-]+");
  private static final Pattern LITERAL = Pattern.compile("\"(?:[^\"\\\\\n]|\\\\.)*+\"");

  /** Advice that takes a JVM of its own or a huge input, which LimitsTest follows. */
  private static final List<String> COSTLY =
      List.of("--driver-memory", "--max-words to keep fewer", "Did you mean --document-per-line");

  @Test
  void everyMessageOfTheReadersThatNamesAFlagIsFollowed() throws IOException {
    prepare();
    StringBuilder printed = new StringBuilder();
    SoftAssertions softly = new SoftAssertions();
    List<String> cases = Files.readAllLines(resource("advice.csv"));
    for (String line : cases.subList(3, cases.size())) {
      String[] parts = line.split("\\|", -1);
      writeFiles(parts[2]);
      String followed = parts[1].startsWith("+") ? parts[0] + parts[1].substring(1) : parts[1];
      Cli first = run(parts[0]);
      Cli second = run(followed);

      printed.append(first.output());
      softly.assertThat(second.status()).as("%s gives %s", line, second.output()).isZero();
      softly.assertThat(second.output()).as(line).isNotEqualTo(first.output());
      List<String> changed =
          List.copyOf(CollectionUtils.disjunction(flags(parts[0]), flags(followed)));
      if (!changed.isEmpty()) {
        softly
            .assertThat(flags(first.output()))
            .as("%s gives %s", line, first.output())
            .containsAnyElementsOf(changed);
      }
    }
    for (String message : messagesWithFlags()) {
      softly.assertThat(printed.indexOf(message)).as("A case prints: %s", message).isNotNegative();
    }
    softly.assertAll();
  }

  private void prepare() throws IOException {
    LocalSpark.session()
        .sql(
            "select * from values ('ann', 'tea', array(1, 2), array(1)), ('bo', 'jam', array(3, 4), array(1, 2)) as t(user, item, a, b)")
        .createOrReplaceTempView("events");
    LocalSpark.session().table("events").coalesce(1).write().parquet(folder + "/vectors");
    write("late.csv", "a,b,c\n" + "1,,2\n".repeat(400) + "1,5,2\n");
    write(
        "words.txt",
        IntStream.range(0, 10_001).mapToObj(word -> "w" + word).collect(Collectors.joining(" ")));
    Files.createDirectory(folder.resolve("spare"));
    String fit = "fit --model def --layers 2,1 --max-iter 1 --input ? --output ?";
    Cli.ok(fit, write("counts.csv", "1,0,2\n0,3,1\n"), folder + "/unnamed");
    Cli.ok(fit, write("text.txt", "ferry boat\nboat pier\n"), folder + "/named");
    Cli.ok(fit + " --overwrite", folder + "/counts.csv", folder + "/spare");
  }

  /** A file that is named after an encoding is written in it. */
  private void writeFiles(String files) throws IOException {
    FileUtils.deleteDirectory(folder.resolve("d").toFile());
    for (String file : StringUtils.split(files, '&')) {
      String[] parts = file.split("=", 2);
      String suffix = FilenameUtils.getExtension(parts[0]);
      Charset charset = Charset.forName(suffix.matches("latin1|utf-.*") ? suffix : "UTF-8");
      write(parts[0], (parts[1].replace('~', '\n').replace('^', '\t') + "\n").getBytes(charset));
    }
  }

  private Cli run(String command) {
    return Cli.run(
        command
            .replaceFirst("^inspect ", "inspect --input ")
            .replaceFirst(
                "^fit ([a-z][-a-z]*) ",
                "fit --model $1 --max-iter 1 --output \\$/fitted --overwrite --input ")
            .replaceFirst(
                "^transform (\\w+) ",
                "transform --load \\$/$1 --output \\$/out.csv --overwrite --input ")
            .replaceAll(" (cases|binary)/", " " + resource("") + "/$1/")
            .replace("$", folder.toString()));
  }

  private static List<String> flags(String text) {
    return FLAG.matcher(text).results().map(MatchResult::group).toList();
  }

  /**
   * Returns, of each sentence in the readers' sources that names a flag, the longest fixed part.
   */
  private static List<String> messagesWithFlags() throws IOException {
    List<String> messages = new ArrayList<>();
    try (Stream<Path> files = Files.walk(Path.of("src/main/java/sparksvi/internal/io"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        LITERAL
            .matcher(Files.readString(file))
            .results()
            .map(
                literal -> StringEscapeUtils.unescapeJava(StringUtils.unwrap(literal.group(), '"')))
            .filter(text -> FLAG.matcher(text).find() && text.split(" ", -1).length > 3)
            .filter(text -> COSTLY.stream().noneMatch(text::contains))
            .flatMap(
                text ->
                    Arrays.stream(text.split("%[sd]", -1))
                        .max(Comparator.comparing(String::length))
                        .stream())
            .forEach(messages::add);
      }
    }
    assertThat(messages).hasSizeGreaterThan(50);
    return messages;
  }
}
