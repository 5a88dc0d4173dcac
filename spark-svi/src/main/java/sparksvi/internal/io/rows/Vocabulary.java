package sparksvi.internal.io.rows;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.InputFiles;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;

/** Files of names, one a line: vocabularies, stop words, genes and barcodes. */
public final class Vocabulary {
  /** The value of {@code --vocabulary} that turns the search for one off. */
  public static final String NONE = "none";

  private static final Pattern NAME_THEN_NUMBER = Pattern.compile("(.*[^\\s,;])[\\s,;]+(\\d{1,9})");
  private static final Pattern NUMBER_THEN_NAME = Pattern.compile("(\\d{1,9})[\\s,;]+(.+)");

  /**
   * A line of gensim's {@code Dictionary.save_as_text}: an id, a word and its number of documents.
   */
  private static final Pattern GENSIM_ENTRY = Pattern.compile("(\\d{1,9})\\t([^\\t]*)\\t\\d+");

  private Vocabulary() {}

  public static boolean isVocabulary(InputFile file) {
    return file.plainName().matches("vocab(ulary)?(\\..*)?|.*\\.vocab(\\.txt)?|.*_wordids\\.txt");
  }

  /** Reads the names in the file at a path. */
  public static List<String> read(ReadContext source, String location) throws IOException {
    List<InputFile> files = InputFiles.list(location, source.hadoop);
    List<String> lines = lines(source, files);
    if (lines.isEmpty()) {
      throw files.get(0).fault("it holds no names.");
    }
    return names(files.get(0), lines);
  }

  private static List<String> names(InputFile file, List<String> lines) {
    // Since version 3, gensim starts with the number of documents.
    List<String> entries =
        lines.size() > 1 && lines.get(0).matches("\\d+") ? lines.subList(1, lines.size()) : lines;
    boolean isGensim =
        !entries.isEmpty() && entries.stream().allMatch(GENSIM_ENTRY.asMatchPredicate());
    return isGensim ? byGensimIds(file, entries) : withoutNumbers(lines);
  }

  /** An id that was filtered out of the dictionary leaves a column with no name. */
  private static List<String> byGensimIds(InputFile file, List<String> entries) {
    NavigableMap<Integer, String> words = new TreeMap<>();
    for (String entry : entries) {
      String[] fields = entry.split("\\t", -1);
      if (words.put(Integer.parseInt(fields[0]), fields[1]) != null) {
        throw file.fault("the id " + fields[0] + " appears twice. Save the dictionary again.");
      }
    }
    int columns = Limits.columns(words.lastKey() + 1L, file.toString());
    return IntStream.range(0, columns).mapToObj(id -> words.getOrDefault(id, "")).toList();
  }

  /** Reads some files' lines, stripped, without the blank ones. */
  public static List<String> lines(ReadContext source, List<InputFile> files) throws IOException {
    PackedNames.Packer names = new PackedNames.Packer();
    int count = 0;
    for (InputFile file : files) {
      try (Lines lines = source.lines(file)) {
        for (String line = lines.next(); line != null; line = lines.next()) {
          if (line.isBlank()) {
            continue;
          }
          if (++count > Limits.COLUMNS) {
            throw lines.fault(
                "it is past the limit, %s. Leave out the rarest."
                    .formatted(Messages.count(Limits.COLUMNS, "name")));
          }
          names.add(line.strip());
        }
      }
    }
    return names.pack().asList();
  }

  /** Names a sparse file's columns from the vocabulary beside it, unless the user has chosen. */
  public static ParsedMatrix attachFromBeside(
      ReadContext source, InputFile data, ParsedMatrix table) throws IOException {
    if (source.options.vocabulary != null) {
      return table;
    }
    List<InputFile> found = candidates(data, InputFiles.beside(data, source.hadoop));
    if (found.size() != 1) {
      if (!found.isEmpty()) {
        source.note("Several vocabularies lie beside the input. Choose one with --vocabulary.");
      }
      return table;
    }
    List<String> names = names(found.get(0), lines(source, found));
    if (!table.fits(names)) {
      source.note(
          "%s was not used: it has %s for %s. Check --first-id, or pass --vocabulary."
              .formatted(
                  found.get(0),
                  Messages.count(names.size(), "name"),
                  Messages.count(table.columns(), "column")));
      return table;
    }
    source.note("Column names come from " + found.get(0) + "; --vocabulary chooses others.");
    return table.withColumns(names.size(), names);
  }

  /** Prefers a vocabulary named after the data, as gensim's and UCI's are, to any other. */
  private static List<InputFile> candidates(InputFile data, List<InputFile> siblings) {
    String name = data.plainName();
    List<InputFile> vocabularies =
        siblings.stream()
            .filter(file -> isVocabulary(file) && !file.location.equals(data.location))
            .toList();
    for (String own :
        List.of(
            name + ".vocab",
            name.replaceFirst("\\.[^.]*$", "") + ".vocab",
            name.replaceFirst("^docword", "vocab"),
            name.replaceFirst("(_bow|_tfidf)?\\.[^.]*$", "") + "_wordids.txt")) {
      for (InputFile file : vocabularies) {
        if (file.plainName().equals(own)) {
          return List.of(file);
        }
      }
    }
    return vocabularies.stream().filter(file -> file.plainName().startsWith("vocab")).toList();
  }

  /** Drops a column of numbers beside the names. If they are ids, they give the order. */
  private static List<String> withoutNumbers(List<String> lines) {
    for (Pattern pattern : List.of(NAME_THEN_NUMBER, NUMBER_THEN_NAME)) {
      if (lines.size() > 1 && lines.stream().allMatch(line -> pattern.matcher(line).matches())) {
        int nameGroup = pattern.equals(NAME_THEN_NUMBER) ? 1 : 2;
        List<String> names = new ArrayList<>();
        int[] numbers = new int[lines.size()];
        for (String line : lines) {
          Matcher parts = pattern.matcher(line);
          if (parts.matches()) {
            numbers[names.size()] = Integer.parseInt(parts.group(3 - nameGroup));
            names.add(parts.group(nameGroup));
          }
        }
        // In "gene 1", "gene 2" the number is a part of the name.
        boolean distinct = 2 * names.stream().distinct().count() > names.size();
        return distinct ? inOrderOfIds(names, numbers) : lines;
      }
    }
    return lines;
  }

  private static List<String> inOrderOfIds(List<String> names, int[] numbers) {
    int first = Arrays.stream(numbers).min().orElse(0);
    String[] ordered = new String[names.size()];
    for (int i = 0; i < numbers.length; i++) {
      int place = numbers[i] - first;
      if (first > 1 || place >= ordered.length || ordered[place] != null) {
        return names;
      }
      ordered[place] = names.get(i);
    }
    return List.of(ordered);
  }
}
