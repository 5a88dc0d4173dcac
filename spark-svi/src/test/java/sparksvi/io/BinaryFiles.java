package sparksvi.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.DatasetCreationOptions;
import io.jhdf.api.WritableGroup;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.apache.commons.lang3.ArrayUtils;
import org.dhatim.fastexcel.Workbook;
import sparksvi.internal.Json;

/** Writes a matrix in each binary format. */
final class BinaryFiles {
  private BinaryFiles() {}

  /** A matrix in compressed sparse rows. */
  private record Compressed(float[] data, int[] indices, long[] pointers) {
    static Compressed of(double[][] rows) {
      int size =
          (int)
              Arrays.stream(rows)
                  .flatMapToDouble(Arrays::stream)
                  .filter(value -> value != 0)
                  .count();
      Compressed matrix = new Compressed(new float[size], new int[size], new long[rows.length + 1]);
      int entry = 0;
      for (int row = 0; row < rows.length; row++) {
        // Cell Ranger's indices fall, too.
        for (int column = rows[row].length - 1; column >= 0; column--) {
          if (rows[row][column] != 0) {
            matrix.data[entry] = (float) rows[row][column];
            matrix.indices[entry++] = column;
          }
        }
        matrix.pointers[row + 1] = entry;
      }
      return matrix;
    }

    WritableGroup putInto(WritableGroup group, MatrixFiles files) {
      group.putDataset("data", data, chunks(files, 2));
      group.putDataset("indices", indices, chunks(files, 1));
      group.putDataset("indptr", pointers, chunks(files, 3));
      return group;
    }
  }

  private static DatasetCreationOptions chunks(MatrixFiles files, int... size) {
    return files.pick(
        DatasetCreationOptions.DEFAULT,
        DatasetCreationOptions.builder().chunkDimensions(size).shuffle().deflate().build());
  }

  private static double[][] transposed(double[][] rows) {
    return IntStream.range(0, rows[0].length)
        .mapToObj(column -> Arrays.stream(rows).mapToDouble(row -> row[column]).toArray())
        .toArray(double[][]::new);
  }

  static void h5ad(Path path, MatrixFiles files, String encoding) {
    try (WritableHdfFile file = HdfFile.write(path)) {
      if (encoding.equals("dense")) {
        file.putDataset("X", files.values, chunks(files, 2, 2));
      } else {
        WritableGroup matrix =
            Compressed.of(encoding.equals("csr") ? files.values : transposed(files.values))
                .putInto(file.putGroup("X"), files);
        matrix.putAttribute("encoding-type", encoding + "_matrix");
        matrix.putAttribute("shape", new long[] {files.values.length, files.columnNames.size()});
      }
      file.putGroup("obs").putDataset("_index", files.rowNames.toArray(String[]::new));
      file.putGroup("var").putDataset("_index", files.columnNames.toArray(String[]::new));
    }
  }

  static void tenX(Path path, MatrixFiles files) {
    try (WritableHdfFile file = HdfFile.write(path)) {
      WritableGroup matrix = Compressed.of(files.values).putInto(file.putGroup("matrix"), files);
      matrix.putDataset("barcodes", files.rowNames.toArray(String[]::new));
      matrix.putGroup("features").putDataset("name", files.columnNames.toArray(String[]::new));
    }
  }

  static void biomHdf5(Path path, MatrixFiles files) {
    try (WritableHdfFile file = HdfFile.write(path)) {
      WritableGroup observations = file.putGroup("observation");
      Compressed.of(files.values).putInto(observations.putGroup("matrix"), files);
      observations.putDataset("ids", files.rowNames.toArray(String[]::new));
      file.putGroup("sample").putDataset("ids", files.columnNames.toArray(String[]::new));
    }
  }

  static void biomJson(Path path, MatrixFiles files) throws IOException {
    boolean isDense = files.pick(true, false);
    List<double[]> entries = new ArrayList<>();
    for (int row = 0; row < files.values.length; row++) {
      for (int column = 0; column < files.columnNames.size(); column++) {
        entries.add(0, new double[] {row, column, files.values[row][column]});
      }
    }
    Map<String, Object> json =
        new TreeMap<>(
            Map.of(
                "format",
                "Biological Observation Matrix 1.0.0",
                "matrix_type",
                isDense ? "dense" : "sparse",
                "shape",
                List.of(files.values.length, files.columnNames.size()),
                "data",
                isDense ? files.values : entries,
                "rows",
                files.rowNames.stream().map(id -> Map.of("id", id)).toList(),
                "columns",
                files.columnNames.stream().map(id -> Map.of("id", id)).toList()));
    Files.write(path, files.maybeGzip(Json.MAPPER.writeValueAsBytes(json)));
  }

  static void xlsx(Path path, MatrixFiles files) throws IOException {
    int margin = files.pick(0, 2);
    try (OutputStream out = Files.newOutputStream(path);
        Workbook book = new Workbook(out, "test", null)) {
      org.dhatim.fastexcel.Worksheet sheet = book.newWorksheet("counts");
      for (int column = 0; column < files.columnNames.size(); column++) {
        sheet.value(margin, margin + 1 + column, files.columnNames.get(column));
        for (int row = 0; row < files.values.length; row++) {
          sheet.value(margin + 1 + row, margin, files.rowNames.get(row));
          sheet.value(margin + 1 + row, margin + 1 + column, files.values[row][column]);
        }
      }
    }
  }

  static void npz(Path path, MatrixFiles files, String format) throws IOException {
    Compressed matrix =
        Compressed.of(format.equals("csc") ? transposed(files.values) : files.values);
    double[] data =
        IntStream.range(0, matrix.data.length).mapToDouble(entry -> matrix.data[entry]).toArray();
    double[] indices = Arrays.stream(matrix.indices).asDoubleStream().toArray();
    Map<String, byte[]> arrays =
        sparseHeader(format, files.values.length, files.columnNames.size());
    arrays.put("data.npy", npy(files.pick("<f8", ">f4", "|u1", ">i2"), data));
    if (format.equals("coo")) {
      arrays.put("col.npy", npy("<i4", indices));
      arrays.put(
          "row.npy",
          npy(
              "<i8",
              IntStream.range(0, files.values.length)
                  .flatMap(
                      row ->
                          LongStream.range(matrix.pointers[row], matrix.pointers[row + 1])
                              .mapToInt(entry -> row))
                  .asDoubleStream()
                  .toArray()));
    } else {
      arrays.put("indices.npy", npy("<i4", indices));
      arrays.put(
          "indptr.npy", npy("<i8", Arrays.stream(matrix.pointers).asDoubleStream().toArray()));
    }
    zip(path, arrays);
  }

  static Map<String, byte[]> sparseHeader(String format, long rows, long columns) {
    return new TreeMap<>(
        Map.of(
            "format.npy",
            ArrayUtils.addAll(npyHeader("|S3", ""), format.getBytes(UTF_8)),
            "shape.npy",
            npy("<i8", rows, columns)));
  }

  static byte[] npyHeader(String type, String shape) {
    String text =
        "{'descr': '%s', 'fortran_order': False, 'shape': (%s), }\n".formatted(type, shape);
    return ("\u0093NUMPY\1\0" + (char) text.length() + "\0" + text).getBytes(ISO_8859_1);
  }

  static byte[] npy(String type, double... values) {
    ByteBuffer bytes =
        ByteBuffer.allocate((type.charAt(2) - '0') * values.length)
            .order(type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    for (double value : values) {
      switch (type.substring(1)) {
        case "f8" -> bytes.putDouble(value);
        case "f4" -> bytes.putFloat((float) value);
        case "u1" -> bytes.put((byte) (int) value);
        case "i2" -> bytes.putShort((short) value);
        case "i4" -> bytes.putInt((int) value);
        default -> bytes.putLong((long) value);
      }
    }
    return ArrayUtils.addAll(npyHeader(type, values.length + ","), bytes.array());
  }

  static void zip(Path path, Map<String, byte[]> entries) throws IOException {
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(path))) {
      for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
        out.putNextEntry(new ZipEntry(entry.getKey()));
        out.write(entry.getValue());
      }
    }
  }

  static Map<String, byte[]> unzip(Path path) throws IOException {
    Map<String, byte[]> entries = new TreeMap<>();
    try (ZipFile zip = new ZipFile(path.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        entries.put(entry.getName(), zip.getInputStream(entry).readAllBytes());
      }
    }
    return entries;
  }
}
