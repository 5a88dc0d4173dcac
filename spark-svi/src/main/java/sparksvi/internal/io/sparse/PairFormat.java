package sparksvi.internal.io.sparse;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.rows.Findings;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.rows.Vocabulary;

/**
 * LIBSVM, SVMlight and LDA-C: a row a line, as {@code id:value} pairs in any order. LDA-C starts a
 * line with the number of its pairs. The others start it with a label, which is ignored, and may
 * end it with a comment, which names the row.
 */
public final class PairFormat {
  private PairFormat() {}

  public static ParsedMatrix read(ReadContext source, List<InputFile> files, InputKind format)
      throws IOException {
    ReadOptions options = source.options;
    boolean counted = format == InputKind.LDA_C;
    int smallestId = Objects.requireNonNullElse(options.firstId, 0);
    Numbers numbers = options.numbers(' ');
    Scan scan =
        source.parseLines(
            source.splitLines(files),
            options.rowsToParse(),
            lines -> new PairParser(lines, Cells.words(), numbers, counted, smallestId));
    Findings found = scan.findings();
    int modelWidth = options.model == null ? 0 : options.model.size();
    // New rows may well lack the first column, whose id showed the fit where ids start.
    boolean followsModel =
        options.model != null && options.model.idsFromZero() && found.largestId < modelWidth;
    int firstId;
    if (options.firstId != null) {
      firstId = options.firstId;
    } else {
      firstId = counted || found.smallestId == 0 || followsModel ? 0 : 1;
    }
    if (found.rows > 0 && found.largestId < 0 && options.model == null) {
      throw source.fault("no row has any id:value pair.");
    }
    int columns = Limits.columns(Math.max(1, found.largestId + 1 - firstId), source.location);
    Schema schema = Schema.of(columns, List.of()).withIdsFromZero(!counted && firstId == 0);
    ParsedMatrix table = new ParsedMatrix(scan, schema, firstId, true, false);
    table = Vocabulary.attachFromBeside(source, files.get(0), table);
    // Ids that reach the end of a known width leave no doubt that they count from 1.
    int knownWidth = table.openEnded() ? modelWidth : table.columns();
    if (options.firstId == null
        && !followsModel
        && found.smallestId > 0
        && found.largestId != knownWidth) {
      source.note(
          "No id is 0. They were taken to count from %d, as %s has it; if not, pass --first-id %d."
              .formatted(firstId, counted ? "LDA-C" : "LIBSVM", 1 - firstId));
    } else if (options.firstId == null && !followsModel && !counted && firstId == 0) {
      source.note(
          "An id is 0, so ids were taken to count from 0. A model remembers that. For any other use of files that"
              + " belong to this one, pass --first-id 0.");
    }
    return table;
  }

  /** Parses a row from each line; {@code counted} is true for LDA-C. */
  private record PairParser(
      Lines lines, Cells words, Numbers numbers, boolean counted, int smallestId)
      implements RowParser {

    @Override
    public boolean parseRow(RowBuilder out) throws IOException {
      for (String line = lines.next(); line != null; line = lines.next()) {
        int comment = line.indexOf('#');
        String data = comment < 0 ? line : line.substring(0, comment);
        words.split(data);
        if (!words.isEmpty()) {
          parsePairs(data, out);
          out.endRow(comment < 0 ? null : line.substring(comment + 1).strip());
          return true;
        }
      }
      return false;
    }

    private void parsePairs(String line, RowBuilder out) {
      if (counted && words.id(0) != words.size() - 1) {
        throw lines.fault(
            "it starts with %s but has %s. It is damaged or, if that is a label, needs --format libsvm."
                .formatted(Messages.quote(words.get(0)), Messages.count(words.size() - 1, "pair")));
      }
      boolean labelled = !words.get(0).contains(":");
      if (labelled && words.size() == 1 && !words.get(0).matches("[-+.,\\deE]+")) {
        throw lines.fault(Messages.quote(line) + " is neither a label nor an id:value pair.");
      }
      for (int word = labelled ? 1 : 0; word < words.size(); word++) {
        if (!line.startsWith("qid:", words.start(word))) {
          parsePair(line, word, out);
        }
      }
      int repeated = out.sortRow();
      if (repeated >= 0) {
        throw lines.fault("id " + repeated + " appears twice. Add up its values, or remove one.");
      }
    }

    private void parsePair(String line, int word, RowBuilder out) {
      int end = words.end(word);
      int colon = line.indexOf(':', words.start(word));
      boolean isPair = colon >= 0 && colon < end - 1;
      long id = isPair ? Numbers.parseId(line, words.start(word), colon) : -1;
      double value = isPair ? numbers.parse(line, colon + 1, end) : 0;
      if (id < 0 || value == Numbers.NOT_A_NUMBER) {
        throw lines.fault(Messages.quote(words.get(word)) + " is not an id:value pair.");
      }
      if (id < smallestId) {
        throw lines.fault("it has the id 0, but --first-id is 1.");
      }
      if (id > Limits.COLUMNS) {
        throw lines.fault(
            "id " + id + " is past the limit of " + Messages.count(Limits.COLUMNS, "column") + ".");
      }
      if (!out.add((int) id, value)) {
        throw lines.fault("id " + id, out.objection(line.substring(colon + 1, end), value));
      }
    }
  }
}
