package sparksvi.internal.io.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;
import sparksvi.BadInputException;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;

/**
 * Gives records a field for each folder named {@code key=value} that their file lies in. Spark's
 * own discovery serves only its own readers, and garbles the letters that Arrow escapes as UTF-8.
 *
 * @param first the values for the first file, by key
 */
public record PartitionFolders(RecordSource records, Map<String, String> first)
    implements RecordSource {
  public static RecordSource of(RecordSource records, List<InputFile> files) {
    Map<String, String> first = folders(files.get(0).location);
    first.keySet().removeAll(records.names());
    boolean isOneFile = files.size() == 1 && !files.get(0).relativeName.contains("/");
    return first.isEmpty() || isOneFile ? records : new PartitionFolders(records, first);
  }

  private static Map<String, String> folders(String location) {
    Map<String, String> values = new LinkedHashMap<>();
    String[] parts = location.split("/", -1);
    for (String folder : Arrays.asList(parts).subList(0, parts.length - 1)) {
      String[] pair = folder.split("=", 2);
      if (pair.length == 2) {
        values.put(
            unescape(pair[0]),
            pair[1].equals("__HIVE_DEFAULT_PARTITION__") ? "" : unescape(pair[1]));
      } else {
        values.clear();
      }
    }
    return values;
  }

  /** A plus stands for itself, as does a percent sign that escapes nothing. */
  private static String unescape(String name) {
    return URLDecoder.decode(
        name.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
  }

  @Override
  public List<String> names() {
    return records.names().isEmpty() ? List.of() : ListUtils.union(records.names(), keys());
  }

  @Override
  public int width() {
    return records.width() + first.size();
  }

  @Override
  public IntStream annotations() {
    return IntStream.concat(records.annotations(), IntStream.range(records.width(), width()));
  }

  @Override
  public boolean isDeclaredText(int field) {
    return field < records.width() && records.isDeclaredText(field);
  }

  private List<String> keys() {
    return List.copyOf(first.keySet());
  }

  @Override
  public List<List<String>> sample() {
    return records.sample().stream()
        .map(row -> ListUtils.union(row, List.copyOf(first.values())))
        .toList();
  }

  @Override
  public Scan parse(int[] fields, long limit, RowMaker<RecordFields> maker) throws IOException {
    int width = records.width();
    List<String> keys = keys();
    // In the place of a folder's field, the records are asked for one of their own.
    int spare = Arrays.stream(fields).filter(field -> field < width).findFirst().orElse(0);
    int[] own = Arrays.stream(fields).map(field -> field < width ? field : spare).toArray();
    List<String> picked =
        Arrays.stream(fields)
            .mapToObj(field -> field < width ? "" : keys.get(field - width))
            .toList();
    Map<String, Map<String, String>> byFile = new HashMap<>();
    return records.parse(
        own,
        limit,
        (record, out) ->
            maker.make(
                new FolderFields(
                    record,
                    picked,
                    byFile.computeIfAbsent(record.file(), PartitionFolders::folders)),
                out));
  }

  /** A record's fields, where {@code keys} is empty for its own. */
  private record FolderFields(RecordFields own, List<String> keys, Map<String, String> folders)
      implements RecordFields {
    private boolean isOwn(int field) {
      return keys.get(field).isEmpty();
    }

    @Override
    public String text(int field) {
      return isOwn(field) ? own.text(field) : folders.getOrDefault(keys.get(field), "");
    }

    @Override
    public List<String> items(int field) {
      return isOwn(field) ? own.items(field) : RecordFields.super.items(field);
    }

    @Override
    public double number(int field) {
      return isOwn(field) ? own.number(field) : RecordFields.super.number(field);
    }

    @Override
    public String file() {
      return own.file();
    }

    @Override
    public BadInputException fault(int field, String problem) {
      return isOwn(field)
          ? own.fault(field, problem)
          : new BadInputException(
              "%s, in its folder %s=: %s".formatted(file(), keys.get(field), problem));
    }
  }
}
