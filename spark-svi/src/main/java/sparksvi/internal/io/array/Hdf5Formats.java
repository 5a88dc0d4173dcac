package sparksvi.internal.io.array;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.MatrixColumns;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;

/** The matrices that come in HDF5: AnnData's, Cell Ranger's and BIOM 2's. */
public final class Hdf5Formats {
  private Hdf5Formats() {}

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
      if (!genomes(hdf).isEmpty()) {
        return InputKind.TEN_X;
      }
      throw file.fault(
          "it is an HDF5 file with %s, and so neither AnnData, 10x nor BIOM. Save its matrix as .h5ad or as Matrix Market."
              .formatted(Messages.list(hdf.children(""))));
    }
  }

  /** Returns the matrix with cells, or BIOM's observations, as its rows. */
  public static ParsedMatrix read(ReadContext source, InputFile file, InputKind format)
      throws IOException {
    try (Hdf5File hdf = new Hdf5File(file, source.hadoop)) {
      ArrayLayout layout =
          switch (format) {
            case H5AD -> new AnnData(source, file, hdf).layout();
            case BIOM -> sparse(file, hdf, "observation/matrix/", "observation/ids", "sample/ids");
            default -> tenX(source, file, hdf);
          };
      String names = Objects.requireNonNull(layout.columnNames());
      if (hdf.nameCount(Objects.requireNonNull(layout.rowNames())) != layout.rows()
          || hdf.nameCount(names) != layout.columns()) {
        throw file.fault(
            "its names do not fit a matrix of %d by %d. It is damaged."
                .formatted(layout.rows(), layout.columns()));
      }
      ParsedMatrix matrix = layout.read(source, hdf);
      // Cell Ranger keeps the features' types beside their names, and so does Scanpy.
      List<String> types =
          Stream.of("feature_type", "feature_types")
              .map(name -> names.replaceFirst("[^/]+$", name))
              .filter(hdf::has)
              .findFirst()
              .map(array -> hdf.names(array, 0, matrix.columns()))
              .orElse(List.of());
      return MatrixColumns.drop(source, matrix, types);
    }
  }

  /** Cell Ranger 3 has one group, "matrix". Version 2 has one for each genome. */
  private static List<String> genomes(Hdf5File hdf) {
    return hdf.children("").stream()
        .filter(group -> hdf.has(group + "/barcodes") && hdf.has(group + "/indptr"))
        .toList();
  }

  /** Its genes by cells, stored by column, are our cells by genes, stored by row. */
  private static ArrayLayout tenX(ReadContext source, InputFile file, Hdf5File hdf) {
    List<String> genomes = genomes(hdf);
    String genome =
        source.options.layer == null && genomes.size() == 1 ? genomes.get(0) : source.options.layer;
    if (genome == null || !genomes.contains(genome)) {
      throw file.fault("pass --layer with one of its matrices: " + Messages.list(genomes) + ".");
    }
    String group = genome + "/";
    return sparse(
        file,
        hdf,
        group,
        group + "barcodes",
        group + (hdf.has(group + "features") ? "features/name" : "gene_names"));
  }

  private static ArrayLayout sparse(
      InputFile file, Hdf5File hdf, String group, String rowNames, String columnNames) {
    return new ArrayLayout(
        file,
        true,
        group,
        false,
        false,
        hdf.nameCount(rowNames),
        hdf.nameCount(columnNames),
        rowNames,
        columnNames);
  }
}
