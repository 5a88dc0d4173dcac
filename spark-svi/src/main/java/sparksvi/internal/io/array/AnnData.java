package sparksvi.internal.io.array;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.rows.ReadContext;

/** Finds the matrix in an {@code .h5ad} file: X, a layer, or the copy that Scanpy keeps as raw. */
record AnnData(ReadContext source, InputFile file, Hdf5File hdf) {
  private static final String MAIN = "X";

  /** How many of a matrix's first values show whether it holds counts. */
  private static final int VALUES_JUDGED = 1 << 16;

  ArrayLayout layout() {
    Map<String, String> matrices = matrices();
    String name = Objects.requireNonNullElse(source.options.layer, MAIN);
    String path = matrices.get(name);
    if (path == null) {
      throw file.fault(
          "it has no matrix %s. Pass --layer with one of its own: %s."
              .formatted(Messages.quote(name), Messages.list(List.copyOf(matrices.keySet()))));
    }
    if (source.options.layer == null && !holdsCounts(path)) {
      pointToCounts(matrices);
    }
    boolean isDense = !hdf.isGroup(path);
    long[] shape =
        isDense
            ? hdf.shape(path)
            : hdf.attribute(path, "shape", "h5sparse_shape").stream()
                .mapToLong(size -> NumberUtils.toLong(size, -1))
                .toArray();
    String encoding =
        isDense ? "" : String.join("", hdf.attribute(path, "encoding-type", "h5sparse_format"));
    if (shape.length != 2 || !(isDense || encoding.matches("cs[rc](_matrix)?"))) {
      throw file.fault(
          "%s has the shape %s and the encoding %s. It must be a dense, CSR or CSC matrix."
              .formatted(path, Arrays.toString(shape), Messages.quote(encoding)));
    }
    // The raw copy has genes of its own, since X is often cut down to the variable ones.
    String genes = path.startsWith("raw") ? path.replace(MAIN, "var") : "var";
    return new ArrayLayout(
        file,
        true,
        isDense ? path : path + "/",
        isDense,
        encoding.startsWith("csc"),
        shape[0],
        shape[1],
        index("obs"),
        index(genes));
  }

  /** Returns each matrix's path by its name for {@code --layer}. */
  private Map<String, String> matrices() {
    Map<String, String> paths = new LinkedHashMap<>();
    if (hdf.has(MAIN)) {
      paths.put(MAIN, MAIN);
    }
    hdf.children("layers").forEach(layer -> paths.putIfAbsent(layer, "layers/" + layer));
    Stream.of("raw/X", "raw.X")
        .filter(hdf::has)
        .forEach(raw -> paths.put(paths.containsKey("raw") ? "raw/X" : "raw", raw));
    return paths;
  }

  private void pointToCounts(Map<String, String> matrices) {
    // RNA velocity's spliced and unspliced layers hold counts too, but only a part of them.
    List<String> counts =
        matrices.keySet().stream()
            .filter(name -> holdsCounts(Objects.requireNonNull(matrices.get(name))))
            .sorted(Comparator.comparing(name -> !name.matches("(?i).*(count|raw|umi).*")))
            .toList();
    String finding =
        counts.isEmpty()
            ? "X is normalized, and no layer holds raw counts either. Fit the file from before its normalization."
            : "X is normalized, but %s holds raw counts. Pass --layer %s."
                .formatted(Messages.quote(counts.get(0)), counts.get(0));
    if (source.options.rule().needsCounts()) {
      throw file.fault(finding);
    }
    source.note(finding);
  }

  private boolean holdsCounts(String path) {
    String array = hdf.isGroup(path) ? path + "/data" : path;
    long[] shape = hdf.shape(array);
    long size = shape.length == 0 ? 0 : Arrays.stream(shape).reduce(1, (a, b) -> a * b);
    return size <= 0
        || DoubleStream.generate(hdf.numbers(array, 0))
            .limit(Math.min(size, VALUES_JUDGED))
            .allMatch(value -> Double.isNaN(value) || (value >= 0 && value == Math.rint(value)));
  }

  /** Before version 0.7, a table was one array of records. */
  private String index(String table) {
    return hdf.isGroup(table)
        ? table + "/" + hdf.attribute(table, "_index").stream().findFirst().orElse("_index")
        : table;
  }
}
