package sparksvi.internal.data;

import java.nio.ByteBuffer;

/**
 * Rows as bytes, which every serializer copies in bulk. Counts in up to 65,536 columns take three
 * bytes an entry.
 *
 * <p>A row is its number of entries (4 bytes), the bytes that a gap and a value take (1 each), the
 * gap from each column to the next, and the values. A gap takes 1, 2 or 4 bytes. A value takes none
 * if all are 1, one if all are whole numbers below 256, and otherwise is a float.
 */
public final class RowBytes {
  private static final int HEADER_BYTES = Integer.BYTES + 2;
  private static final int BYTE_MASK = 0xff;

  private RowBytes() {}

  public static byte[] encode(SparseRow row) {
    int size = row.columns.length;
    int gapBytes = gapBytes(row.columns);
    int valueBytes = valueBytes(row.values);
    ByteBuffer out = ByteBuffer.allocate(HEADER_BYTES + size * (gapBytes + valueBytes));
    out.putInt(size).put((byte) gapBytes).put((byte) valueBytes);
    for (int i = 0, last = 0; i < size; last = row.columns[i++]) {
      int gap = row.columns[i] - last;
      switch (gapBytes) {
        case Byte.BYTES -> out.put((byte) gap);
        case Character.BYTES -> out.putChar((char) gap);
        default -> out.putInt(gap);
      }
    }
    for (int i = 0; i < size && valueBytes > 0; i++) {
      if (valueBytes == Byte.BYTES) {
        out.put((byte) (int) row.values[i]);
      } else {
        out.putFloat(row.values[i]);
      }
    }
    return out.array();
  }

  /** Reads the row at the buffer's position, and moves past it. */
  public static SparseRow decode(ByteBuffer in) {
    int[] columns = new int[in.getInt()];
    int gapBytes = in.get();
    int valueBytes = in.get();
    for (int i = 0, column = 0; i < columns.length; i++) {
      column +=
          switch (gapBytes) {
            case Byte.BYTES -> in.get() & BYTE_MASK;
            case Character.BYTES -> in.getChar();
            default -> in.getInt();
          };
      columns[i] = column;
    }
    float[] values = new float[columns.length];
    for (int i = 0; i < values.length; i++) {
      values[i] =
          switch (valueBytes) {
            case 0 -> 1;
            case Byte.BYTES -> in.get() & BYTE_MASK;
            default -> in.getFloat();
          };
    }
    return new SparseRow(columns, values);
  }

  /** Returns the length of the row that starts at this place. */
  public static int length(byte[] rows, int at) {
    ByteBuffer header = ByteBuffer.wrap(rows, at, HEADER_BYTES);
    return HEADER_BYTES + header.getInt() * (header.get() + header.get());
  }

  private static int gapBytes(int[] columns) {
    int bits = 0;
    for (int i = 0, last = 0; i < columns.length; last = columns[i++]) {
      bits |= columns[i] - last;
    }
    if (bits <= BYTE_MASK) {
      return Byte.BYTES;
    }
    return bits <= Character.MAX_VALUE ? Character.BYTES : Integer.BYTES;
  }

  private static int valueBytes(float[] values) {
    boolean areOnes = true;
    for (float value : values) {
      if (value != ((int) value & BYTE_MASK)) {
        return Float.BYTES;
      }
      areOnes &= value == 1;
    }
    return areOnes ? 0 : Byte.BYTES;
  }
}
