package sparksvi.internal.io.text;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.rows.ParsedBlock;
import sparksvi.internal.io.rows.ReadOptions;

/** Reads a task's splits as documents of raw text: its files, or their lines that are not blank. */
final class Documents {
  /** As in a {@link ParsedBlock}, notes and a fault travel beside the data. */
  static final StructType SCHEMA =
      new StructType()
          .add("name", DataTypes.StringType)
          .add("text", DataTypes.StringType)
          .add("note", DataTypes.StringType)
          .add("fault", DataTypes.StringType);

  private final Iterator<ByteRange> splits;
  private final Configuration hadoop;
  private final @Nullable String encoding;
  private final boolean perLine;
  private final Set<String> notes = new LinkedHashSet<>();
  private @Nullable Lines lines;
  private boolean failed;

  private Documents(
      ByteRange[] splits, Configuration hadoop, ReadOptions options, boolean perLine) {
    this.splits = Arrays.asList(splits).iterator();
    this.hadoop = hadoop;
    this.encoding = options.encoding;
    this.perLine = perLine;
  }

  static Iterator<Row> read(
      ByteRange[] splits, Configuration hadoop, ReadOptions options, boolean perLine) {
    Documents documents = new Documents(splits, hadoop, options, perLine);
    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> documents.close());
    return Stream.generate(documents::nextOrFault)
        .takeWhile(Objects::nonNull)
        .limit(options.rowsToParse())
        .iterator();
  }

  private @Nullable Row nextOrFault() {
    try {
      return failed ? null : perLine ? nextLine() : nextFile();
    } catch (BadInputException e) {
      failed = true;
      return RowFactory.create(null, "", null, e.getMessage());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private @Nullable Row nextLine() throws IOException {
    while (true) {
      String line = lines == null ? null : lines.next();
      if (line == null) {
        if (!splits.hasNext()) {
          return null;
        }
        open(splits.next());
      } else if (line.isBlank()) {
        notes.add("Blank lines were skipped, so row numbers differ from line numbers.");
      } else {
        return document(null, line);
      }
    }
  }

  private @Nullable Row nextFile() throws IOException {
    if (!splits.hasNext()) {
      return null;
    }
    ByteRange split = splits.next();
    Lines file = open(split);
    StringBuilder text = new StringBuilder();
    for (String line = file.next(); line != null; line = file.next()) {
      if (text.append(line).append('\n').length() > Limits.LINE_BYTES) {
        throw file.fault(
            "the document is longer than the limit, %d MiB. Did you mean --document-per-line?"
                .formatted(Limits.LINE_BYTES >> 20));
      }
    }
    return document(split.file.relativeName, text.toString());
  }

  private Lines open(ByteRange split) throws IOException {
    close();
    lines = new Lines(split, hadoop, encoding, notes::add);
    return lines;
  }

  private Row document(@Nullable String name, String text) {
    String note = notes.isEmpty() ? null : String.join(" ", notes);
    notes.clear();
    return RowFactory.create(name, normalize(text), note, null);
  }

  /** Gives a word one spelling, whatever its case, accents, ligatures and hyphens. */
  static String normalize(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFKC)
        .replace('\u2019', '\'')
        .replace("\u00ad", "")
        .toLowerCase(Locale.ROOT);
  }

  private void close() {
    try {
      if (lines != null) {
        lines.close();
        lines = null;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
