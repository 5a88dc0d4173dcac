package sparksvi.internal.io.array;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Link;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.CompactDataset;
import io.jhdf.links.ExternalLink;
import java.io.IOException;
import java.lang.reflect.Array;
import java.net.URI;
import java.nio.channels.SeekableByteChannel;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Numbers;

/** An HDF5 file, read through jHDF a run at a time. */
final class Hdf5File implements ArrayFile {
  /** How many numbers are read at once, unless the file's chunks ask for more; and the most. */
  private static final int USUAL_RUN = 1 << 18;

  private static final int LONGEST_RUN = 1 << 22;

  /** A chunk is unpacked whole, so it may outgrow the whole file by only so many times. */
  private static final int BEST_CHUNK_RATIO = 20;

  static {
    ChunkFilters.install();
  }

  private final InputFile file;
  private final HdfFile root;

  Hdf5File(InputFile file, Configuration hadoop) throws IOException {
    this.file = file;
    SeekableByteChannel channel = file.openChannel(hadoop);
    try {
      root = guarded(() -> new HdfFile(channel, URI.create("file:/matrix")));
      long claimed = root.getHdfBackingStorage().getSuperblock().getEndOfFileAddress();
      if (claimed > file.length) {
        throw file.fault(
            "it has %s, but its header claims %d. It is truncated. Copy or download it again."
                .formatted(Messages.count(file.length, "byte"), claimed));
      }
    } catch (RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  boolean has(String path) {
    return guarded(() -> find(path)) != null;
  }

  boolean isGroup(String path) {
    return guarded(() -> find(path)) instanceof Group;
  }

  /** Returns the names in a group, in order of spelling, or none if there is no such group. */
  List<String> children(String path) {
    return guarded(
        () ->
            find(path) instanceof Group group
                ? group.getChildren().keySet().stream().sorted().toList()
                : List.of());
  }

  /** Returns the values of the first of these attributes that a node has, as text, or none. */
  List<String> attribute(String path, String... keys) {
    return guarded(
        () -> {
          Map<String, Attribute> attributes =
              Objects.requireNonNull(find(path), path).getAttributes();
          return Arrays.stream(keys)
              .map(attributes::get)
              .filter(Objects::nonNull)
              .findFirst()
              .map(found -> texts(found.getData()))
              .orElse(List.of());
        });
  }

  @Override
  public long[] shape(String array) {
    return guarded(() -> dataset(array).getDimensionsAsLong());
  }

  @Override
  public DoubleSupplier numbers(String array, long from) {
    return guarded(() -> new Runs(dataset(array), from));
  }

  /**
   * Also reads pandas's categories and nullable strings, and the index of an early AnnData table.
   */
  @Override
  public List<String> names(String array, long from, int count) {
    if (has(array + "/values")) {
      return names(array + "/values", from, count);
    }
    // AnnData 0.7 kept the categories apart from their codes.
    String categories =
        isGroup(array) ? array + "/categories" : array.replaceFirst("[^/]+$", "__categories/$0");
    if (!has(categories)) {
      return guarded(() -> texts(slice(dataset(array), from, count)));
    }
    List<String> levels =
        names(categories, 0, Limits.columns(nameCount(categories), file + ", " + categories));
    return guarded(
        () ->
            texts(slice(dataset(isGroup(array) ? array + "/codes" : array), from, count)).stream()
                .map(code -> code.startsWith("-") ? "" : levels.get(Integer.parseInt(code)))
                .toList());
  }

  /** Returns how many names {@link #names} can give. */
  long nameCount(String array) {
    long[] shape =
        shape(
            !isGroup(array)
                ? array
                : has(array + "/values") ? array + "/values" : array + "/codes");
    return shape.length == 1 ? shape[0] : -1;
  }

  @Override
  public void close() {
    root.close();
  }

  private @Nullable Node find(String path) {
    Node node = root;
    for (String name : StringUtils.split(path, '/')) {
      node = node instanceof Group group ? group.getChild(name) : null;
      if (node instanceof ExternalLink) {
        throw file.fault(
            path + " is a link to another file. Save a copy that holds the data itself.");
      }
      node = node instanceof Link link ? link.getTarget() : node;
    }
    return node;
  }

  private Dataset dataset(String path) {
    if (!(find(path) instanceof Dataset dataset)) {
      throw file.fault("it has no array " + path + ", so it is damaged or incomplete.");
    }
    Limits.unpacked(file, bytes(dataset, dataset.getDimensionsAsLong()), BEST_RATIO);
    if (dataset instanceof ChunkedDataset chunked) {
      Limits.unpacked(file, chunkBytes(chunked), BEST_CHUNK_RATIO);
    }
    return dataset;
  }

  private static double chunkBytes(ChunkedDataset dataset) {
    return bytes(dataset, Arrays.stream(dataset.getChunkDimensions()).asLongStream().toArray());
  }

  private static double bytes(Dataset dataset, long[] dimensions) {
    return Arrays.stream(dimensions)
        .asDoubleStream()
        .reduce(dataset.getDataType().getSize(), (a, b) -> a * b);
  }

  /** Returns a run of the first dimension, as nested arrays. */
  private static Object slice(Dataset dataset, long from, int count) {
    ChunkFilters.expect(dataset instanceof ChunkedDataset chunked ? chunkBytes(chunked) : 0);
    long[] dimensions = dataset.getDimensionsAsLong();
    if (count == 0) {
      return new Object[0];
    }
    if (dataset instanceof CompactDataset) {
      // jHDF cannot slice these, but they are under 64 KiB.
      Object all = dataset.getData();
      Object run = Array.newInstance(all.getClass().getComponentType(), count);
      System.arraycopy(all, (int) from, run, 0, count);
      return run;
    }
    long[] offset = new long[dimensions.length];
    int[] size = Arrays.stream(dimensions).mapToInt(length -> (int) length).toArray();
    offset[0] = from;
    size[0] = count;
    return dataset.getData(offset, size);
  }

  private static List<String> texts(@Nullable Object data) {
    if (data instanceof Map<?, ?> table) {
      return texts(table.get("index"));
    }
    if (data == null || !data.getClass().isArray()) {
      return data == null ? List.of() : List.of(data.toString());
    }
    return IntStream.range(0, Array.getLength(data))
        .mapToObj(i -> String.valueOf(Array.get(data, i)))
        .toList();
  }

  /** jHDF trusts a file's addresses and sizes, so damage can also exhaust the heap or the stack. */
  private <T extends @Nullable Object> T guarded(Supplier<T> reading) {
    try {
      return reading.get();
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
      String unknownFilter = String.valueOf(ExceptionUtils.getRootCauseMessage(e));
      if (unknownFilter.contains("filter is not available")) {
        throw file.fault(
            "it is compressed by a plug-in (%s). Save it again with gzip or with no compression."
                .formatted(StringUtils.substringAfter(unknownFilter, "available: ")));
      }
      throw file.damage(e);
    }
  }

  /** An array's numbers, read in runs of whole chunks where those are not too large. */
  private final class Runs implements DoubleSupplier {
    private final Dataset dataset;
    private final long length;
    private final int width;
    private final int runLength;
    private long nextIndex;
    private double[] run = new double[0];
    private int filled;
    private int next;

    Runs(Dataset dataset, long from) {
      this.dataset = dataset;
      long[] dimensions = dataset.getDimensionsAsLong();
      length = dimensions[0];
      width = dimensions.length > 1 ? Math.toIntExact(dimensions[1]) : 1;
      int chunk = dataset instanceof ChunkedDataset chunked ? chunked.getChunkDimensions()[0] : 1;
      runLength =
          Math.max(
              1, Math.min(LONGEST_RUN / width, Math.max(1, USUAL_RUN / width / chunk) * chunk));
      nextIndex = from;
    }

    @Override
    public double getAsDouble() {
      if (next == filled) {
        filled = guarded(this::readRun);
        next = 0;
      }
      return run[next++];
    }

    private int readRun() {
      int count = (int) Math.min(runLength - nextIndex % runLength, length - nextIndex);
      if (count <= 0) {
        throw new IllegalStateException(dataset.getPath() + " is too short");
      }
      run = run.length < count * width ? new double[count * width] : run;
      nextIndex += count;
      return flatten(slice(dataset, nextIndex - count, count), 0);
    }

    /** Copies nested arrays to the run from {@code start} on, and returns where they end. */
    private int flatten(Object data, int start) {
      int end = start;
      if (data instanceof int[] values) {
        for (int value : values) {
          run[end++] = value;
        }
      } else if (data instanceof float[] values) {
        for (float value : values) {
          run[end++] = value;
        }
      } else if (data instanceof Object[] items) {
        for (Object item : items) {
          end = flatten(item, end);
        }
      } else if (data.getClass().isArray()) {
        for (int i = 0; i < Array.getLength(data); i++) {
          run[end++] = Array.getDouble(data, i);
        }
      } else {
        // h5py stores booleans as an enumeration of TRUE and FALSE.
        run[end] =
            data instanceof Number number
                ? number.doubleValue()
                : Numbers.PLAIN.parse(data.toString());
        if (run[end++] == Numbers.NOT_A_NUMBER) {
          throw file.fault(
              dataset.getPath()
                  + " holds "
                  + Messages.quote(data.toString())
                  + " where numbers belong.");
        }
      }
      return end;
    }
  }
}
