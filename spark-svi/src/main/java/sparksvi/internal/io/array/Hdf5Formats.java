package sparksvi.internal.io.array;

import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.MatrixColumns;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;

/** The matrices that come in HDF5: AnnData's, loom's, Cell Ranger's and BIOM 2's. */
public final class Hdf5Formats {
  /** The name of AnnData's own matrix. */
  private static final String MAIN = "X";

  /** How many of a matrix's first values show whether it holds counts. */
  private static final int VALUES_JUDGED = 1 << 16;

  private final ReadContext source;
  private final InputFile file;
  private final Hdf5File hdf;

  private Hdf5Formats(ReadContext source, InputFile file, Hdf5File hdf) {
    this.source = source;
    this.file = file;
    this.hdf = hdf;
  }

  public static boolean hasMagic(String start) {
    return start.startsWith("\u0089HDF");
  }

  /** Tells the formats apart by their groups. */
  public static InputKind detect(InputFile file, Configuration hadoop) throws IOException {
    try (Hdf5File hdf = new Hdf5File(file, hadoop)) {
      if (hdf.has("obs") && hdf.has("var") && !hdf.has("mod")) {
        return InputKind.H5AD;
      }
      if (hdf.has("observation/matrix")) {
        return InputKind.BIOM;
      }
      if (hdf.has("row_attrs") && hdf.has("col_attrs")) {
        return InputKind.LOOM;
      }
      if (!genomes(hdf).isEmpty()) {
        return InputKind.TEN_X;
      }
      throw file.fault(
          "it is %s with %s, and so neither AnnData, loom, 10x nor BIOM. Save its matrix as .h5ad or as Matrix Market."
              .formatted(
                  hdf.has("mod") ? "MuData" : hdf.has("assays") ? "h5Seurat" : "an HDF5 file",
                  Messages.list(hdf.children(""))));
    }
  }

  /** Returns the matrix with cells, or BIOM's observations, as its rows. */
  public static ParsedMatrix read(ReadContext source, InputFile file, InputKind format)
      throws IOException {
    try (Hdf5File hdf = new Hdf5File(file, source.hadoop)) {
      ArrayLayout layout = new Hdf5Formats(source, file, hdf).layout(format);
      String names = layout.columnNames();
      if ((layout.rowNames() != null && hdf.nameCount(layout.rowNames()) != layout.rows())
          || (names != null && hdf.nameCount(names) != layout.columns())) {
        throw file.fault(
            "its names do not fit a matrix of %d by %d. It is damaged."
                .formatted(layout.rows(), layout.columns()));
      }
      ParsedMatrix matrix = layout.read(source, hdf);
      // Cell Ranger keeps the features' types beside their names, and so does Scanpy.
      List<String> types =
          Stream.of("feature_type", "feature_types")
              .map(name -> String.valueOf(names).replaceFirst("[^/]+$", name))
              .filter(hdf::has)
              .findFirst()
              .map(array -> hdf.names(array, 0, matrix.columns()))
              .orElse(List.of());
      return MatrixColumns.drop(source, matrix, types);
    }
  }

  private ArrayLayout layout(InputKind format) {
    return switch (format) {
      case H5AD -> annData();
      case LOOM -> loom();
      case BIOM -> sparse("observation/matrix/", "observation/ids", "sample/ids");
      default -> tenX();
    };
  }

  /** Cell Ranger 3 has one group, "matrix". Version 2 has one for each genome. */
  private static List<String> genomes(Hdf5File hdf) {
    return hdf.children("").stream()
        .filter(group -> hdf.has(group + "/barcodes") && hdf.has(group + "/indptr"))
        .toList();
  }

  /** Its genes by cells, stored by column, are our cells by genes, stored by row. */
  private ArrayLayout tenX() {
    List<String> genomes = genomes(hdf);
    String genome =
        source.options.layer == null && genomes.size() == 1 ? genomes.get(0) : source.options.layer;
    if (genome == null || !genomes.contains(genome)) {
      throw file.fault("pass --layer with one of its matrices: " + Messages.list(genomes) + ".");
    }
    String group = genome + "/";
    String genes = hdf.has(group + "features") ? "features/name" : "gene_names";
    return sparse(group, group + "barcodes", group + genes);
  }

  private ArrayLayout sparse(String group, String rowNames, String columnNames) {
    long rows = hdf.nameCount(rowNames);
    long columns = hdf.nameCount(columnNames);
    return new ArrayLayout(file, group, false, false, rows, columns, rowNames, columnNames);
  }

  /** Finds X, a layer, or the copy that Scanpy keeps as raw. */
  private String chosenMatrix(String main) {
    Map<String, String> matrices = matrices(main);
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
    return path;
  }

  /** Its matrix has a line for each gene. The standard leaves the names' attributes open. */
  private ArrayLayout loom() {
    String path = chosenMatrix("matrix");
    long[] shape = hdf.shape(path);
    if (shape.length != 2) {
      throw file.fault(path + " is not a matrix, so the file is damaged.");
    }
    String cells =
        firstOf("col_attrs/", "CellID", "obs_names", "cell_names", "CellName", "Barcode");
    String genes = firstOf("row_attrs/", "Gene", "var_names", "gene_names", "Name", "Accession");
    return new ArrayLayout(file, path, true, true, shape[1], shape[0], cells, genes);
  }

  private @Nullable String firstOf(String group, String... names) {
    return Stream.of(names).map(group::concat).filter(hdf::has).findFirst().orElse(null);
  }

  private ArrayLayout annData() {
    String path = chosenMatrix(MAIN);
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
    String prefix = isDense ? path : path + "/";
    boolean isByColumn = encoding.startsWith("csc");
    return new ArrayLayout(
        file, prefix, isDense, isByColumn, shape[0], shape[1], index("obs"), index(genes));
  }

  /** Returns each matrix's path by its name for {@code --layer}. */
  private Map<String, String> matrices(String main) {
    Map<String, String> paths = new LinkedHashMap<>();
    if (hdf.has(main)) {
      paths.put(MAIN, main);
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
