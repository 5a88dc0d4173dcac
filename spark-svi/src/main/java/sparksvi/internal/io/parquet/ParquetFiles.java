package sparksvi.internal.io.parquet;

import static org.apache.spark.sql.functions.col;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.schema.Type;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.slf4j.LoggerFactory;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.fs.AliasFileSystem;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.spark.SparkInternals;

/** Opens Parquet files for Spark SQL, whatever their names and whatever other columns they have. */
final class ParquetFiles {
  /** The key under which Spark keeps its own schema in a file, with the vectors' attributes. */
  private static final String SPARK_SCHEMA = "org.apache.spark.sql.parquet.row.metadata";

  private final ReadContext source;
  private final List<InputFile> files;
  private final FileMetaData first;

  /** Each set of columns, with the first file that has it. */
  private final Map<Set<String>, InputFile> layouts = new LinkedHashMap<>();

  ParquetFiles(ReadContext source, List<InputFile> files) throws IOException {
    this.source = source;
    this.files = files;
    for (InputFile file : files) {
      requireFooter(file);
      ParquetMetadata footer = footer(file);
      Limits.expandedRows(
          file, footer.getBlocks().stream().mapToLong(BlockMetaData::getRowCount).sum());
      layouts.putIfAbsent(new HashSet<>(names(footer.getFileMetaData())), file);
    }
    first = footer(files.get(0)).getFileMetaData();
  }

  /** Returns the rows, with only the columns that are of use. */
  Dataset<Row> open(Predicate<StructField> isUseful) {
    SparkSession spark = source.session.get();
    if (names().stream().map(name -> name.toLowerCase(Locale.ROOT)).distinct().count()
        < names().size()) {
      spark = spark.newSession();
      spark.conf().set("spark.sql.caseSensitive", true);
    }
    DataFrameReader reader =
        spark
            .read()
            .schema(new StructType(columns(first).filter(isUseful).toArray(StructField[]::new)));
    return AliasFileSystem.parquet(reader, files.stream().map(InputFile::path).toList());
  }

  /** Returns the names of all the first file's columns, even of those that Spark cannot read. */
  List<String> names() {
    return names(first);
  }

  private static List<String> names(FileMetaData file) {
    return file.getSchema().getFields().stream().map(Type::getName).toList();
  }

  /** Returns the columns in which pandas keeps a frame's index. */
  Stream<String> pandasIndex() {
    try {
      JsonNode index =
          new ObjectMapper()
              .readTree(first.getKeyValueMetaData().getOrDefault("pandas", "{}"))
              .path("index_columns");
      return StreamSupport.stream(index.spliterator(), false)
          .map(JsonNode::asText)
          .filter(names()::contains);
    } catch (JsonProcessingException e) {
      throw files.get(0).damage(e);
    }
  }

  /** Runs a job on the files, and explains its failure to read them. */
  <T> T explaining(Supplier<T> job) {
    try {
      return job.get();
    } catch (Exception e) {
      // Scala throws SparkException without declaring it, so it cannot be caught by name.
      if (e instanceof SparkException) {
        files.forEach(this::requireCodecs);
      }
      String message = String.valueOf(e.getMessage());
      if (e instanceof SparkException && message.matches("(?s).*(_READ_FILE|reading file).*")) {
        throw new BadInputException(
            source.location
                + ": the Parquet data is damaged, or its files differ in schema. "
                + message.lines().findFirst().orElse(""),
            e);
      }
      throw e;
    }
  }

  /** Returns these columns and then each row's file and index in it, in the order of the input. */
  JavaRDD<Row> inOrder(Dataset<Row> data, List<String> used, Column... columns) {
    layouts.forEach((own, file) -> requireColumns(file, own, used));
    Column[] place = {
      col("_metadata.file_path").as("file"), col("_metadata.row_index").as("index")
    };
    Dataset<Row> selected = data.select(ArrayUtils.addAll(columns, place));
    // Spark reads the largest files first, so several have to be put back in order.
    return (files.size() > 1 ? selected.sort("file", "index") : selected).javaRDD();
  }

  /** Names the place of a row that {@link #inOrder} gave. */
  static String place(Row row) {
    return Locations.show(file(row)) + ", row " + (row.getLong(row.size() - 1) + 1);
  }

  static Path file(Row row) {
    return AliasFileSystem.real(new Path(URI.create(row.getString(row.size() - 2))));
  }

  /** Spark would read a column that a file lacks as nulls, and pass over one that it adds. */
  private void requireColumns(InputFile file, Set<String> own, List<String> used) {
    Set<String> odd =
        new TreeSet<>(used.size() > 2 && !source.options.picksFields() ? own : Set.of());
    names().forEach(odd::remove);
    used.stream().filter(name -> !own.contains(name)).forEach(odd::add);
    if (!odd.isEmpty()) {
      throw file.fault(
          "it differs from %s in the columns %s. Give every file the same columns, or choose the files with a glob."
              .formatted(files.get(0).relativeName, Messages.list(List.copyOf(odd))));
    }
  }

  /** Throws if a file is compressed in a way for which this Spark has no codec. */
  private void requireCodecs(InputFile file) {
    for (BlockMetaData rows : footer(file).getBlocks()) {
      for (ColumnChunkMetaData column : rows.getColumns()) {
        CompressionCodecName codec = column.getCodec();
        String name = codec.getHadoopCompressionCodecClassName();
        if (name != null && source.hadoop.getClassByNameOrNull(name) == null) {
          throw file.fault(
              "it is compressed with %s, which this Spark cannot read. Write it with Snappy or Zstandard, or add the jar of %s."
                  .formatted(codec == CompressionCodecName.BROTLI ? "Brotli" : codec, name));
        }
      }
    }
  }

  /** Spark would refuse a whole file for one column, such as pandas's times in nanoseconds. */
  private static Stream<StructField> columns(FileMetaData file) {
    String json = file.getKeyValueMetaData().get(SPARK_SCHEMA);
    try {
      if (json != null && DataType.fromJson(json) instanceof StructType schema) {
        return Arrays.stream(schema.fields());
      }
    } catch (Exception unknownType) { // Scala throws ClassNotFoundException without declaring it.
      LoggerFactory.getLogger(ParquetFiles.class).info("Using Parquet's own schema", unknownType);
    }
    return file.getSchema().getFields().stream()
        .map(SparkInternals::sparkField)
        .flatMap(Optional::stream);
  }

  private void requireFooter(InputFile file) throws IOException {
    try (InputStream end = file.openAt(source.hadoop, Math.max(0, file.length - 4))) {
      if (!new String(end.readNBytes(4), StandardCharsets.ISO_8859_1).equals("PAR1")) {
        throw file.fault(
            "it does not end as Parquet does. It is truncated, gzipped or no Parquet.");
      }
    }
  }

  private ParquetMetadata footer(InputFile file) {
    try (ParquetFileReader reader =
        ParquetFileReader.open(AliasFileSystem.input(file.path(), source.hadoop))) {
      return reader.getFooter();
    } catch (IOException | RuntimeException e) {
      throw new BadInputException(
          file + ": the Parquet data is damaged in its footer. Restore it from a copy.", e);
    }
  }
}
