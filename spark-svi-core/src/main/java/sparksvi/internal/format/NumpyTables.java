package sparksvi.internal.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/** Matrices of doubles as NumPy's .npz, whose checksums show any damage. */
public final class NumpyTables {
  private NumpyTables() {}

  /** The name and size of one matrix. */
  public record Table(String name, int rows, int columns) {}

  public static void write(OutputStream file, List<Table> tables, List<double[][]> values)
      throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(new BufferedOutputStream(file, 1 << 16))) {
      zip.setLevel(Deflater.NO_COMPRESSION);
      for (int index = 0; index < tables.size(); index++) {
        Table table = tables.get(index);
        zip.putNextEntry(new ZipEntry(table.name + ".npy"));
        zip.write(header("<f8", table.rows, table.columns));
        ByteBuffer bytes = rowBuffer(table);
        for (double[] row : values.get(index)) {
          bytes.asDoubleBuffer().put(row);
          zip.write(bytes.array());
        }
      }
    }
  }

  /** Reads exactly these matrices, or throws an IOException that says what is amiss. */
  public static List<double[][]> read(InputStream file, List<Table> tables) throws IOException {
    double[][][] values = new double[tables.size()][][];
    try (ZipInputStream zip = new ZipInputStream(new BufferedInputStream(file, 1 << 16))) {
      for (int index = 0; index < values.length; index++) {
        Table table = tables.get(index);
        byte[] header = header("<f8", table.rows, table.columns);
        if (zip.getNextEntry() == null || !Arrays.equals(header, zip.readNBytes(header.length))) {
          throw new IOException(table.name + ".npy is missing or has the wrong size");
        }
        values[index] = new double[table.rows][table.columns];
        ByteBuffer bytes = rowBuffer(table);
        for (double[] row : values[index]) {
          new DataInputStream(zip).readFully(bytes.array());
          bytes.asDoubleBuffer().get(row);
        }
        zip.closeEntry();
      }
    }
    return List.of(values);
  }

  /**
   * Version 1.0: a signature, the length of the description, and that padded to 64 bytes in all.
   */
  static byte[] header(String type, int rows, int columns) {
    String description =
        "{'descr': '"
            + type
            + "', 'fortran_order': False, 'shape': ("
            + rows
            + ", "
            + columns
            + "), }";
    String padded = description + " ".repeat(Math.floorMod(-11 - description.length(), 64)) + "\n";
    return ("\u0093NUMPY\1\0" + (char) padded.length() + "\0" + padded).getBytes(ISO_8859_1);
  }

  private static ByteBuffer rowBuffer(Table table) {
    return ByteBuffer.allocate(table.columns * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
  }
}
