package sparksvi.ml;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.data.Domain;
import sparksvi.internal.data.RawRow;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.data.WordSplitter;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.fitted.ScorerPool;
import sparksvi.internal.format.Folder;
import sparksvi.internal.format.SavedFiles;
import sparksvi.internal.model.InferredRows;
import sparksvi.internal.model.Output;

/**
 * A fitted model that needs no Spark, for a service that infers a row at a time. It never changes,
 * and any number of threads may share it. A row gets the values that {@code transform} gives it.
 */
public final class LocalModel {
  private final Fitted fitted;
  private final ScorerPool scorers;
  private final RowCheck check;

  /** The column of each word, which is worked out when the first text comes. */
  private volatile @Nullable Map<String, Integer> places;

  LocalModel(Fitted fitted) {
    this.fitted = fitted;
    scorers = new ScorerPool(fitted);
    check = fitted.rowCheck().alone();
  }

  /** Loads a saved model of any kind from a folder of this machine. */
  public static LocalModel load(Path folder) {
    return new LocalModel(
        SavedFiles.orDamaged(
            folder.toString(), () -> SavedFiles.read(new Folder.LocalFolder(folder))));
  }

  /** The number of columns in the data. */
  public int numFeatures() {
    return fitted.schema().size();
  }

  /** The names of the data's columns; empty if they have none. */
  public String[] vocabulary() {
    return fitted.schema().names().toArray(String[]::new);
  }

  public TrainingSummary summary() {
    return new TrainingSummary(fitted.progress());
  }

  /** Returns a layer's factors in order, each with its strongest parts. Layer 0 has the topics. */
  public List<Factor> factors(int layer, int maxParts) {
    return Factor.listOf(fitted, layer, maxParts, true);
  }

  /** As {@link #factors}, but without those that are switched off, here or in the layer below. */
  public List<Factor> liveFactors(int layer, int maxParts) {
    return Factor.listOf(fitted, layer, maxParts, false);
  }

  /**
   * Infers a document, which is split into words as the model's own text was. Words that the model
   * lacks are left out. A model of binary data is told only which words occur.
   */
  public InferredRow infer(String text) {
    WordSplitter splitter = new WordSplitter(fitted.schema().tokenization().orUsual(), List.of());
    Map<String, Integer> columns = places;
    if (columns == null) {
      columns = splitter.places(requireNames());
      places = columns;
    }
    List<String> words = new ArrayList<>();
    splitter.forEachWord(text, words::add);
    Map<Integer, Double> counts = new TreeMap<>();
    double again = fitted.kind().domain == Domain.BINARY ? 0 : 1;
    words.stream()
        .map(columns::get)
        .filter(Objects::nonNull)
        .forEach(column -> counts.merge(column, 1.0, (count, one) -> count + again));
    if (counts.isEmpty() && !words.isEmpty()) {
      return infer(RawRow.unknown(numFeatures()));
    }
    return infer(counts);
  }

  /** Infers a row that has a value for each column, in the model's order. */
  public InferredRow infer(double[] values) {
    return infer(new RawRow(values.length, null, values));
  }

  /** Infers a row from its values that are not zero, by the index of their columns. */
  public InferredRow infer(Map<Integer, ? extends Number> entries) {
    int[] columns = entries.keySet().stream().mapToInt(column -> column).sorted().toArray();
    for (int column : columns) {
      if (column < 0 || column >= numFeatures()) {
        throw new BadInputException(
            "There is no column %d. Use those from 0 to %d.".formatted(column, numFeatures() - 1));
      }
    }
    double[] values =
        Arrays.stream(columns)
            .mapToDouble(column -> Objects.requireNonNull(entries.get(column)).doubleValue())
            .toArray();
    return infer(new RawRow(numFeatures(), columns, values));
  }

  private double[][] read(Output output, InferredRows row) {
    if (!fitted.kind().has(output)) {
      throw new BadInputException(
          "A %s model has no %s. Ask for its latent instead."
              .formatted(fitted.kind(), output.label));
    }
    return scorers.withScorer(scorer -> scorer.read(output, row).get(0));
  }

  private InferredRow infer(RawRow row) {
    String fault = check.fault(row, numFeatures());
    if (fault != null) {
      throw new BadInputException("The row " + fault);
    }
    List<SparseRow> valid = List.of(check.convert(row));
    check.checkScale(valid);
    InferredRows inferred = scorers.withScorer(scorer -> scorer.infer(valid));
    return new InferredRow(output -> read(output, inferred));
  }

  private List<String> requireNames() {
    if (fitted.schema().names().isEmpty()) {
      throw new BadInputException(
          "The model's columns have no names, so it cannot read text. Give it numbers, or save it withVocabulary.");
    }
    return fitted.schema().names();
  }
}
