package sparksvi.internal.io.parquet;

import static org.apache.spark.sql.functions.array_join;
import static org.apache.spark.sql.functions.lit;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.records.RecordSource;
import sparksvi.internal.io.records.RecordSource.RecordFields;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.score.FrameColumns;

/** The rows of a program's DataFrame, or of Parquet files, as records. */
public final class FrameRecords implements RecordSource {
  private static final int SAMPLE_ROWS = 60;

  private final ReadContext source;
  private final Dataset<Row> frame;
  private final List<String> names;
  private final @Nullable ParquetFiles parquet;

  public FrameRecords(ReadContext source, Dataset<Row> frame) {
    this.source = source;
    this.frame = frame;
    parquet = null;
    names = List.of(frame.columns());
  }

  public FrameRecords(ReadContext source, List<InputFile> files) throws IOException {
    this.source = source;
    parquet = new ParquetFiles(source, files);
    frame = parquet.open(field -> hasText(field.dataType()));
    names = parquet.names();
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public List<List<String>> sample() {
    Column[] all =
        names.stream().map(name -> isReadable(name) ? text(name) : lit("")).toArray(Column[]::new);
    return run(() -> frame.select(all).takeAsList(SAMPLE_ROWS)).stream()
        .map(
            row ->
                IntStream.range(0, row.size())
                    .mapToObj(field -> row.isNullAt(field) ? "" : row.getString(field))
                    .toList())
        .toList();
  }

  @Override
  public Scan parse(int[] fields, long limit, RowMaker<RecordFields> maker) {
    List<String> picked = Arrays.stream(fields).mapToObj(names::get).toList();
    for (String name : picked) {
      if (!isReadable(name)) {
        throw source.fault(
            "the column %s holds neither text nor numbers. Cast it to one of them, or choose another."
                .formatted(Messages.quote(name)));
      }
    }
    Column[] columns =
        IntStream.range(0, fields.length)
            .mapToObj(i -> text(picked.get(i)).as("field" + i))
            .toArray(Column[]::new);
    boolean isPlaced = parquet != null;
    JavaRDD<Row> rows =
        parquet == null ? frame.select(columns).javaRDD() : parquet.inOrder(frame, columns);
    RowMaker<Row> ofRow = (row, out) -> maker.make(new FrameFields(row, picked, isPlaced), out);
    return run(() -> Scan.ofEach(source, rows, limit, ofRow));
  }

  private <T> T run(Supplier<T> job) {
    return parquet == null ? job.get() : parquet.explaining(job);
  }

  private boolean isReadable(String name) {
    return Arrays.asList(frame.columns()).contains(name)
        && hasText(frame.schema().apply(name).dataType());
  }

  private static boolean hasText(DataType type) {
    return type instanceof ArrayType array
        ? array.elementType() instanceof StringType
        : type instanceof StringType
            || type instanceof NumericType
            || type.typeName().matches("boolean|binary|date|timestamp.*|(var)?char.*");
  }

  private Column text(String name) {
    Column column = FrameColumns.column(name);
    return frame.schema().apply(name).dataType() instanceof ArrayType
        ? array_join(column, " ")
        : column.cast("string");
  }

  /** A row's picked columns. If it {@code isPlaced}, its place in a file follows them. */
  private record FrameFields(Row row, List<String> names, boolean isPlaced)
      implements RecordFields {

    @Override
    public String text(int field) {
      return row.isNullAt(field) ? "" : row.getString(field);
    }

    @Override
    public double number(int field) {
      String text = text(field);
      return Numbers.PLAIN.parse(text, 0, text.length());
    }

    @Override
    public BadInputException fault(int field, String problem) {
      String place =
          isPlaced
              ? ParquetFiles.place(row)
              : "The DataFrame's row " + Messages.quote(row.mkString(", "));
      return new BadInputException(
          place + ", column " + Messages.quote(names.get(field)) + ": " + problem);
    }
  }
}
