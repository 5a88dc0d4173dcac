package sparksvi.internal.io.rows;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.SerializableConfiguration;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.fs.LazySpark;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.Compression;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Numbers;

/** One reading in progress, on the driver: its settings, its notes and what it has cached. */
public final class ReadContext {
  public final Supplier<SparkSession> session;
  public final JavaSparkContext context;
  public final Configuration hadoop;
  public final String location;
  public final ReadOptions options;

  private final Set<String> modelNames;
  private final Set<String> notes = new LinkedHashSet<>();
  private final List<JavaRDD<?>> cached = new ArrayList<>();

  public ReadContext(LazySpark spark, String location, ReadOptions options) {
    this.session = spark.session();
    this.context = JavaSparkContext.fromSparkContext(spark.context());
    this.hadoop = spark.hadoop().get();
    this.location = location;
    this.options = options;
    this.modelNames = new HashSet<>(options.modelNames());
  }

  /** Records something that was assumed, for the user to check. */
  public void note(String assumption) {
    notes.add(assumption);
  }

  public List<String> notes() {
    return List.copyOf(notes);
  }

  public BadInputException fault(String problem) {
    return new BadInputException(location + ": " + problem);
  }

  /**
   * Returns the index of the column that a flag gives by its name or its position from 1. Case
   * matters only between names that differ in nothing else.
   */
  public int findColumn(String column, String flag, List<String> names, int width) {
    if (names.contains(column)) {
      return names.indexOf(column);
    }
    List<String> alike = names.stream().filter(column::equalsIgnoreCase).toList();
    if (alike.size() == 1) {
      return names.indexOf(alike.get(0));
    }
    long position = Numbers.parseId(column, 0, column.length());
    if (position < 1 || position > width) {
      throw fault(
          "%s has %s, which is neither a column's name nor a position from 1 to %d.%s"
              .formatted(
                  flag,
                  Messages.quote(column),
                  width,
                  names.isEmpty() ? "" : " The names are " + Messages.list(names) + "."));
    }
    return (int) position - 1;
  }

  /**
   * Whether a row or column of bookkeeping is wanted, as it is by a model that was fitted with it.
   */
  public boolean keepsBookkeeping(String name) {
    return options.keepBookkeeping || modelNames.contains(name);
  }

  public Lines lines(InputFile file) throws IOException {
    return new Lines(ByteRange.whole(file), hadoop, options.encoding);
  }

  /** Cuts text files into splits, except where compression or the encoding forbids it. */
  public List<ByteRange> splitLines(List<InputFile> files) throws IOException {
    List<ByteRange> splits = new ArrayList<>();
    for (InputFile file : files) {
      if (isSplittable(file)) {
        splits.addAll(ByteRange.cut(file, options.splitBytes));
      } else {
        splits.add(ByteRange.whole(file));
      }
    }
    return splits;
  }

  public boolean isSplittable(InputFile file) throws IOException {
    if (file.length <= options.splitBytes || file.isSheet()) {
      return false;
    }
    try (Lines lines = lines(file)) {
      return file.compression(hadoop) == Compression.NONE && lines.isSplittable();
    }
  }

  public Broadcast<SerializableConfiguration> broadcastHadoop() {
    return context.broadcast(new SerializableConfiguration(hadoop));
  }

  /** Parses splits on the executors, as far as the first {@code limit} rows. */
  public Scan parse(List<ByteRange> splits, long limit, RowParser.Factory<SplitChain> factory) {
    return run(ByteRange.pack(splits, options.splitBytes), options.rule(), limit, factory);
  }

  /** As {@link #parse}, for splits of text. */
  public Scan parseLines(List<ByteRange> splits, long limit, RowParser.Factory<Lines> factory) {
    String encoding = options.encoding;
    return parse(splits, limit, chain -> factory.open(chain.lines(encoding)));
  }

  /** Gives the whole of a file to each of so many tasks, which find their own parts of it. */
  public Scan parseWhole(
      InputFile file,
      int tasks,
      ValueRule rule,
      long limit,
      RowParser.Factory<SplitChain> factory) {
    ByteRange[] whole = {ByteRange.whole(file)};
    return run(Collections.nCopies(tasks, whole), rule, limit, factory);
  }

  private Scan run(
      List<ByteRange[]> tasks, ValueRule rule, long limit, RowParser.Factory<SplitChain> factory) {
    Broadcast<SerializableConfiguration> shared = broadcastHadoop();
    return Scan.of(
        this,
        context.parallelize(tasks, tasks.size()),
        rule,
        limit,
        (task, splits) -> new SplitChain(task, splits.next(), shared.value().value(), factory));
  }

  <T> JavaRDD<T> cache(JavaRDD<T> rdd) {
    cached.add(rdd);
    return rdd.persist(StorageLevel.MEMORY_AND_DISK());
  }

  /** Releases the stages on the way to the one that was cached last. */
  public void releaseEarlierStages() {
    while (cached.size() > 1) {
      cached.remove(0).unpersist(false);
    }
  }

  public void release() {
    if (!context.sc().isStopped()) {
      cached.forEach(rdd -> rdd.unpersist(false));
    }
    cached.clear();
  }
}
