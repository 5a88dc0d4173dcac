package sparksvi.internal.io.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.spark.sql.functions.lit;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import scala.collection.Seq;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.records.RecordSource;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.score.FrameColumns;

/** The rows of a DataFrame, a table or Parquet files, as records. */
public final class FrameRecords implements RecordSource {
  private static final int SAMPLE_ROWS = 60;

  /** Raw bytes that are longer than the longest digest are no id. */
  private static final int LONGEST_ID = 64;

  private final ReadContext source;
  final Dataset<Row> frame;
  private final List<String> names;
  final @Nullable ParquetFiles parquet;

  /** The columns that hold text or numbers, or lists of them. */
  private final Map<String, DataType> readable;

  private @Nullable List<List<String>> sample;

  public FrameRecords(ReadContext source, Dataset<Row> frame) {
    this(source, frame, null);
  }

  FrameRecords(ReadContext source, Dataset<Row> frame, @Nullable ParquetFiles parquet) {
    this.source = source;
    this.frame = frame;
    this.parquet = parquet;
    names = parquet == null ? List.of(frame.columns()) : parquet.names();
    readable =
        Arrays.stream(frame.schema().fields())
            .filter(FrameRecords::isReadable)
            .collect(Collectors.toMap(StructField::name, StructField::dataType, (a, b) -> a));
  }

  public static FrameRecords ofParquet(ReadContext source, List<InputFile> files)
      throws IOException {
    ParquetFiles parquet = new ParquetFiles(source, files);
    return new FrameRecords(
        source,
        parquet.open(field -> isReadable(field) || ParquetVectors.holdsVectors(field)),
        parquet);
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public IntStream annotations() {
    return Stream.concat(
            parquet == null ? Stream.empty() : parquet.pandasIndex(),
            names.stream().filter(name -> !readable.containsKey(name)))
        .mapToInt(names::indexOf);
  }

  @Override
  public boolean isDeclaredText(int field) {
    DataType type = readable.get(names.get(field));
    return type != null && !(type instanceof NumericType || type instanceof BooleanType);
  }

  @Override
  public List<List<String>> sample() {
    if (sample == null) {
      sample =
          run(() -> frame.select(columns(names)).takeAsList(SAMPLE_ROWS)).stream()
              .map(row -> new FrameFields(row, names, false))
              .map(row -> IntStream.range(0, names.size()).mapToObj(row::text).toList())
              .toList();
    }
    return sample;
  }

  @Override
  public Scan parse(int[] fields, long limit, RowMaker<RecordFields> maker) {
    List<String> picked = Arrays.stream(fields).mapToObj(names::get).toList();
    for (String name : picked) {
      if (!readable.containsKey(name)) {
        throw source.fault(
            "the column %s holds neither text nor numbers. Cast it to one of them, or choose another."
                .formatted(Messages.quote(name)));
      }
    }
    boolean isPlaced = parquet != null;
    return scan(
        picked,
        columns(picked),
        limit,
        (row, out) -> maker.make(new FrameFields(row, picked, isPlaced), out));
  }

  /** Makes rows of what is selected from the columns that are {@code used}. */
  Scan scan(List<String> used, Column[] selected, long limit, RowMaker<Row> maker) {
    JavaRDD<Row> rows =
        parquet == null ? frame.select(selected).javaRDD() : parquet.inOrder(frame, used, selected);
    return run(() -> Scan.ofEach(source, rows, limit, maker));
  }

  <T> T run(Supplier<T> job) {
    return parquet == null ? job.get() : parquet.explaining(job);
  }

  private static boolean isReadable(StructField field) {
    DataType type = element(field.dataType());
    return type instanceof NumericType
        || type.typeName().matches("string.*|boolean|binary|date|timestamp.*|(var)?char.*");
  }

  private static DataType element(DataType type) {
    return type instanceof ArrayType array ? array.elementType() : type;
  }

  private Column[] columns(List<String> picked) {
    return IntStream.range(0, picked.size())
        .mapToObj(i -> column(picked.get(i)).as("field" + i))
        .toArray(Column[]::new);
  }

  /** Spark spells all but numbers and raw bytes, whose cast would merge distinct ids. */
  private Column column(String name) {
    DataType type = readable.get(name);
    if (type == null) {
      return lit("");
    }
    boolean isKept = element(type) instanceof NumericType || element(type) instanceof BinaryType;
    Column column = FrameColumns.column(name);
    return isKept ? column : column.cast(type instanceof ArrayType ? "array<string>" : "string");
  }

  /** A row's picked columns. If it {@code isPlaced}, its place in a file follows them. */
  private record FrameFields(Row row, List<String> names, boolean isPlaced)
      implements RecordFields {
    @Override
    public String text(int field) {
      return row.get(field) instanceof Seq
          ? String.join(" ", items(field))
          : spell(row.get(field), field);
    }

    @Override
    public List<String> items(int field) {
      return row.get(field) instanceof Seq
          ? row.getList(field).stream().map(item -> spell(item, field)).toList()
          : List.of(text(field));
    }

    @Override
    public double number(int field) {
      return row.get(field) instanceof Number number
          ? number.doubleValue()
          : RecordFields.super.number(field);
    }

    /** Bytes are text if they are UTF-8, as old writers store it, and otherwise hexadecimal. */
    private String spell(@Nullable Object value, int field) {
      if (!(value instanceof byte[] bytes)) {
        return value instanceof Double number
            ? Messages.number(number)
            : Objects.toString(value, "");
      }
      try {
        String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        if (bytes.length > LONGEST_ID || text.equals(Messages.printable(text))) {
          return text;
        }
      } catch (CharacterCodingException e) {
        if (bytes.length > LONGEST_ID && isPlaced) {
          throw fault(field, "its bytes are not UTF-8. Decode them, or choose another column.");
        }
      }
      return "0x" + HexFormat.of().formatHex(bytes);
    }

    @Override
    public String file() {
      return ParquetFiles.file(row).toString();
    }

    @Override
    public BadInputException fault(int field, String problem) {
      return new BadInputException(
          "%s, column %s: %s"
              .formatted(place(row, isPlaced), Messages.quote(names.get(field)), problem));
    }
  }

  static String place(Row row, boolean isPlaced) {
    return isPlaced
        ? ParquetFiles.place(row)
        : "The DataFrame's row " + Messages.quote(row.mkString(", "));
  }
}
