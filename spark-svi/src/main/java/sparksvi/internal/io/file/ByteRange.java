package sparksvi.internal.io.file;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A range of a file's bytes. It owns the lines or records that begin inside it. */
public final class ByteRange implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Opening a file costs about as much as parsing this many bytes. */
  private static final long OPENING_BYTES = 16 << 10;

  public final InputFile file;
  public final long start;

  /** {@code Long.MAX_VALUE} in a file's last split, since its content may outgrow its length. */
  public final long end;

  private ByteRange(InputFile file, long start, long end) {
    this.file = file;
    this.start = start;
    this.end = end;
  }

  public static ByteRange whole(InputFile file) {
    return new ByteRange(file, 0, Long.MAX_VALUE);
  }

  /** Cuts a file at these offsets, which rise. */
  public static List<ByteRange> cutAt(InputFile file, long[] offsets) {
    return IntStream.rangeClosed(0, offsets.length)
        .mapToObj(
            i ->
                new ByteRange(
                    file,
                    i == 0 ? 0 : offsets[i - 1],
                    i == offsets.length ? Long.MAX_VALUE : offsets[i]))
        .toList();
  }

  public static List<ByteRange> cut(InputFile file, long splitBytes) {
    return cutAt(
        file,
        LongStream.iterate(splitBytes, at -> at < file.length, at -> at + splitBytes).toArray());
  }

  /** Groups neighbouring splits into tasks of about {@code taskBytes}, keeping their order. */
  public static List<ByteRange[]> pack(List<ByteRange> splits, long taskBytes) {
    List<ByteRange[]> tasks = new ArrayList<>();
    int first = 0;
    long bytes = 0;
    for (int i = 0; i < splits.size(); i++) {
      ByteRange split = splits.get(i);
      bytes += Math.min(split.end, split.file.length) - split.start + OPENING_BYTES;
      if (bytes >= taskBytes || i == splits.size() - 1) {
        tasks.add(splits.subList(first, i + 1).toArray(new ByteRange[0]));
        first = i + 1;
        bytes = 0;
      }
    }
    return tasks;
  }
}
