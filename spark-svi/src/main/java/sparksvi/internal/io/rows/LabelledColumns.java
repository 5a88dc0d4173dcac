package sparksvi.internal.io.rows;

import java.io.IOException;
import java.io.Serializable;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.NameOverlap;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.Limits;

/** Makes columns of the labels in labelled blocks: the words of text, or the items of events. */
public final class LabelledColumns {
  // What is summed for each label.
  public static final int TOTAL = 0;
  private static final int ROWS = 1;

  private LabelledColumns() {}

  /** Returns the names that {@code --vocabulary} gives, if any. */
  public static @Nullable List<String> givenVocabulary(ReadContext source) throws IOException {
    ReadOptions options = source.options;
    if (options.hasVocabularyFile()) {
      return Vocabulary.read(source, Objects.requireNonNull(options.vocabulary));
    }
    if (options.model != null && options.modelNames().isEmpty()) {
      throw source.fault(
          "its columns are words or ids, and the model has no words to count it by. Pass --vocabulary.");
    }
    return null;
  }

  /** Makes a column of every label, unless the options choose among them. */
  public static ParsedMatrix ofItems(ReadContext source, Scan labelled) throws IOException {
    List<String> names = givenVocabulary(source);
    if (names == null) {
      names = choose(source, labelled, Limits.COLUMNS);
      noteTwins(source, names);
    }
    if (names.isEmpty()) {
      throw source.fault("there are no rows with any item.");
    }
    Schema schema = Schema.of(names.size(), names);
    ParsedMatrix matrix = number(source, labelled, schema, UnaryOperator.identity(), false);
    if (matrix.scan().findings().largestId < 0) {
      throw source.fault(
          "none of its items is in the vocabulary, which has names such as %s. Leave --vocabulary out."
              .formatted(Messages.quote(names.get(0))));
    }
    return matrix;
  }

  /**
   * Returns the labels that pruning leaves, by falling total. Ties go by spelling, so that columns
   * are reproducible.
   *
   * @param usualMost how many to keep unless {@code --max-words} says
   */
  public static List<String> choose(ReadContext source, Scan labelled, int usualMost) {
    ReadOptions options = source.options;
    JavaPairRDD<String, double[]> kept = sums(labelled, source.options.rule());
    long found = kept.count();
    long left = found;
    if (options.prunes()) {
      long rows = labelled.findings().rows;
      kept = kept.filter(label -> options.keeps((long) label._2()[ROWS], rows));
      left = kept.count();
      MatrixColumns.reportPruning(source, found, left);
    }
    Integer asked = options.model != null ? null : options.maxWords;
    int most = asked == null ? usualMost : asked;
    if (left > most && asked == null && most == Limits.COLUMNS) {
      throw source.fault(
          "it would have %s, and the limit is %s. Pass --min-rows or --max-words to keep fewer."
              .formatted(Messages.count(left, "column"), Messages.count(most, "column")));
    }
    if (left > most) {
      source.note("Only the " + most + " most frequent words were counted. See --max-words.");
    }
    return largest(kept, (int) Math.min(left, most));
  }

  /** Returns so many labels, by falling total. */
  public static List<String> largest(JavaPairRDD<String, double[]> sums, int most) {
    return sums.takeOrdered(most, new LargestFirst()).stream().map(Tuple2::_1).toList();
  }

  /** Gives each label another, which several may share, and drops those that become empty. */
  public static Scan relabel(ReadContext source, Scan labelled, Relabelling change) {
    return labelled.rewrite(
        source,
        source.options.rule(),
        rows -> {
          List<String> labels = new ArrayList<>();
          return out -> {
            if (!rows.advance()) {
              return false;
            }
            if (rows.startsBlock()) {
              labels.clear();
              rows.block().labels.asList().forEach(label -> labels.add(change.apply(label)));
            }
            for (int i = 0; i < rows.size(); i++) {
              String label = labels.get(rows.column(i));
              if (!label.isEmpty()) {
                out.addUp(label, rows.value(i));
              }
            }
            out.endRow(rows.name());
            return true;
          };
        });
  }

  /** Turns a label into another, in a task. */
  public interface Relabelling extends UnaryOperator<String>, Serializable {}

  /**
   * Gives each label the column of that name, drops the others, and holds the values to their rule.
   *
   * @param spelling turns a name into its label
   * @param isMatched whether the names are a model's, which the labels must match well enough
   */
  public static ParsedMatrix number(
      ReadContext source,
      Scan labelled,
      Schema schema,
      UnaryOperator<String> spelling,
      boolean isMatched) {
    List<String> names = schema.names();
    Map<String, Integer> places = new HashMap<>();
    for (int column = 0; column < names.size(); column++) {
      places.putIfAbsent(spelling.apply(names.get(column)), column);
    }
    Broadcast<Map<String, Integer>> columns = source.context.broadcast(places);
    String location = source.location;
    Scan numbered =
        labelled.rewrite(
            source, source.options.rule(), rows -> new Numberer(location, rows, columns.value()));
    ParsedMatrix matrix = new ParsedMatrix(numbered, schema);
    return isMatched
        ? matrix.matched(source, overlap(sums(labelled, source.options.rule()), names, columns))
        : matrix;
  }

  /** Compares the labels with a model's names, without bringing the others to the driver. */
  private static NameOverlap overlap(
      JavaPairRDD<String, double[]> all,
      List<String> names,
      Broadcast<Map<String, Integer>> columns) {
    BitSet present = new BitSet();
    all.map(label -> columns.value().getOrDefault(label._1(), -1))
        .filter(column -> column >= 0)
        .collect()
        .forEach(present::set);
    JavaPairRDD<String, double[]> extra =
        all.filter(label -> !columns.value().containsKey(label._1()));
    long count = extra.count();
    return NameOverlap.of(
        names, present, count, count == 0 ? "" : extra.min(new LargestFirst())._1());
  }

  /** Returns each label's sums within each partition, over the values that the rule leaves. */
  public static JavaPairRDD<String, double[]> partSums(Scan labelled, ValueRule rule) {
    return labelled.blocks().mapPartitionsToPair(blocks -> tally(blocks, rule));
  }

  /** As {@link #partSums}, over all the partitions. */
  public static JavaPairRDD<String, double[]> sums(Scan labelled, ValueRule rule) {
    return partSums(labelled, rule)
        .reduceByKey(
            (a, b) -> new double[] {a[TOTAL] + b[TOTAL], a[ROWS] + b[ROWS]},
            labelled.blocks().getNumPartitions());
  }

  /** Ids are the user's keys, so they are never merged. But two that look alike may be a slip. */
  private static void noteTwins(ReadContext source, List<String> names) {
    Map<String, String> byLook = new HashMap<>();
    for (String name : names) {
      String look = Normalizer.normalize(name, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
      String twin = byLook.putIfAbsent(look, name);
      if (twin != null) {
        source.note(
            "%s and %s are separate columns, but differ only in case or in Unicode form. If they are one item, spell it one way."
                .formatted(Messages.quote(twin), Messages.quote(name)));
        return;
      }
    }
  }

  private static Iterator<Tuple2<String, double[]>> tally(
      Iterator<ParsedBlock> blocks, ValueRule rule) {
    Map<String, double[]> sums = new HashMap<>();
    while (blocks.hasNext()) {
      ParsedBlock block = blocks.next();
      double[][] byColumn = new double[block.labels.size()][];
      Arrays.setAll(
          byColumn,
          column -> sums.computeIfAbsent(block.labels.orEmpty(column), label -> new double[2]));
      for (int entry = 0; entry < block.columns.length; entry++) {
        double value = rule.apply(block.value(entry));
        if (value != 0 && !Double.isNaN(value)) {
          byColumn[block.columns[entry]][TOTAL] += block.value(entry);
          byColumn[block.columns[entry]][ROWS]++;
        }
      }
    }
    return sums.entrySet().stream()
        .map(sum -> new Tuple2<>(sum.getKey(), sum.getValue()))
        .iterator();
  }

  private static final class LargestFirst
      implements Comparator<Tuple2<String, double[]>>, Serializable {
    private static final long serialVersionUID = 1L;

    @Override
    public int compare(Tuple2<String, double[]> a, Tuple2<String, double[]> b) {
      int byTotal = Double.compare(b._2()[TOTAL], a._2()[TOTAL]);
      return byTotal != 0 ? byTotal : a._1().compareTo(b._1());
    }
  }

  private static final class Numberer implements RowParser {
    private final String location;
    private final RowCursor rows;
    private final Map<String, Integer> columns;

    /** The column of each of the block's labels, or -1. */
    private int[] targets = new int[0];

    Numberer(String location, RowCursor rows, Map<String, Integer> columns) {
      this.location = location;
      this.rows = rows;
      this.columns = columns;
    }

    @Override
    public boolean parseRow(RowBuilder out) {
      if (!rows.advance()) {
        return false;
      }
      PackedNames labels = rows.block().labels;
      if (rows.startsBlock()) {
        targets = new int[labels.size()];
        Arrays.setAll(targets, label -> columns.getOrDefault(labels.orEmpty(label), -1));
      }
      String name = rows.name();
      for (int i = 0; i < rows.size(); i++) {
        double value = rows.value(i);
        if (targets[rows.column(i)] < 0) {
          out.drop(value);
        } else if (!out.add(targets[rows.column(i)], value)) {
          throw new BadInputException(
              "%s: row %s repeats %s, and the sum %s"
                  .formatted(
                      location,
                      name == null ? rows.position() + 1 : Messages.quote(name),
                      Messages.quote(labels.orEmpty(rows.column(i))),
                      out.objection(Messages.number(value), value)));
        }
      }
      out.endRow(name);
      return true;
    }
  }
}
