package sparksvi.internal.io;

import static java.util.Map.entry;

import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Pattern;
import sparksvi.BadInputException;
import sparksvi.internal.io.file.InputFile;

/** What people hold data in and we do not read, each by its name and with the way out. */
final class ForeignFormats {
  private static final String TO_PARQUET =
      ". Read it with pandas or Spark, and write it as Parquet";
  private static final String TO_TEXT = ". Save its text as a .txt file";

  /** Patterns for the first bytes of a file. */
  private static final Map<String, String> BY_MAGIC =
      Map.ofEntries(
          entry(
              "\\xd0\\xcf\\x11\\xe0",
              "an old or encrypted Excel or Word file. Save it as .xlsx, CSV or plain text"),
          entry(
              "\\x80[\\x02-\\x05]",
              "a Python pickle. Write it with scipy.sparse.save_npz or DataFrame.to_parquet"),
          entry(
              "X\n\\x00\\x00|RD[AX][23]\n",
              "an R object, as in .rds and .RData. Write it with write.csv or Matrix::writeMM"),
          entry("\\xfd7zXZ", "compressed with xz. Unpack it, or use gzip, bzip2 or zstd"),
          entry("\\x04\"M\\x18", "compressed with LZ4. Unpack it, or use gzip, bzip2 or zstd"),
          entry("7z\\xbc\\xaf|Rar!\\x1a", "a 7-Zip or RAR archive. Unpack it first"),
          entry(".{257}ustar[\\x00 ]", "a tar archive. Unpack it first"),
          entry("%PDF-", "a PDF file. Extract its text first"),
          entry("\\{\\\\rtf", "an RTF document" + TO_TEXT),
          entry("ARROW1|FEA1", "an Arrow or Feather file" + TO_PARQUET),
          entry("ORC[\\x00-\\x1f]", "an ORC file" + TO_PARQUET),
          entry("Obj\\x01", "an Avro file" + TO_PARQUET),
          entry("\\$FL[23]@", "an SPSS file" + TO_PARQUET),
          entry("<stata_dta>|[n-s][\\x01\\x02]\\x01\\x00", "a Stata file" + TO_PARQUET),
          entry("\\x00{12}\\xc2\\xea\\x81|HEADER RECORD\\*{7}", "a SAS file" + TO_PARQUET),
          entry(
              "SQLite format 3|.{8}DUCK.\\x00",
              "an SQLite or DuckDB database. Export its table as CSV"),
          entry("MATLAB \\d\\.\\d MAT", "a MATLAB file. Write its matrix with writematrix"),
          entry("CDF[\\x01\\x02\\x05]", "a NetCDF file. Write its matrix with numpy.save"),
          entry(
              "II\\*\\x00|MM\\x00\\*|GIF8[79]a|RIFF.{4}WEBP",
              "a TIFF, GIF or WebP image. Convert it to PNG"),
          entry(
              "(\\xef\\xbb\\xbf)?(.*\n)?(@[a-zA-Z]+\\{[^\\s,]+,|%0 [A-Z])",
              "BibTeX or an EndNote export. Export the references as RIS"));

  /** Patterns for the path of a file in a folder or a zip archive. */
  private static final Map<String, String> BY_MEMBER =
      Map.of(
          "(.*/)?(\\.zgroup|\\.zarray|zarr\\.json)",
              "a Zarr store. Write it as .h5ad, as with AnnData's write_h5ad",
          "(.*/)?(\\.hoodie|metadata/[^/]*\\.metadata\\.json)",
              "an Iceberg or Hudi table, whose files include deleted rows. Register it in Spark's catalog, and pass its name with --format table",
          "word/document\\.xml", "a Word document" + TO_TEXT,
          "ppt/presentation\\.xml", "a PowerPoint file" + TO_TEXT,
          "META-INF/container\\.xml", "an EPUB book" + TO_TEXT,
          "xl/workbook\\.bin", "a binary Excel workbook, .xlsb. Save it as .xlsx",
          "META-INF/manifest\\.xml",
              "an OpenDocument file, such as .ods. Save it as .xlsx, CSV or plain text");

  private ForeignFormats() {}

  static void refuseMagic(InputFile file, String magic) {
    refuse(file.toString(), BY_MAGIC, List.of(magic), ".*");
  }

  static void refuseMembers(String place, List<String> paths) {
    refuse(place, BY_MEMBER, paths, "");
  }

  private static void refuse(
      String place, Map<String, String> formats, List<String> clues, String rest) {
    for (String clue : new TreeSet<>(formats.keySet())) {
      if (clues.stream()
          .anyMatch(Pattern.compile("(?s)(" + clue + ")" + rest).asMatchPredicate())) {
        throw new BadInputException(place + ": it is " + formats.get(clue) + ".");
      }
    }
  }
}
