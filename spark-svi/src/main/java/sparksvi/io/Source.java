package sparksvi.io;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.SerializableConfiguration;
import sparksvi.BadInputException;

/** One reading in progress, on the driver: its settings, its notes and what it has cached. */
final class Source {
  final SparkSession spark;
  final JavaSparkContext context;
  final Configuration hadoop;
  final String location;
  final ReadOptions options;
  private final Set<String> notes = new LinkedHashSet<>();
  private final List<JavaRDD<?>> cached = new ArrayList<>();

  Source(SparkSession spark, String location, ReadOptions options) {
    this.spark = spark;
    this.context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    this.hadoop = context.hadoopConfiguration();
    this.location = location;
    this.options = options;
  }

  /** Records something that was assumed, for the user to check. */
  void note(String assumption) {
    notes.add(assumption);
  }

  List<String> notes() {
    return List.copyOf(notes);
  }

  BadInputException fault(String problem) {
    return new BadInputException(location + ": " + problem);
  }

  Lines lines(InputFile file) throws IOException {
    return new Lines(Split.whole(file), hadoop, options.encoding, this::note);
  }

  /** Cuts text files into splits, except where compression or the encoding forbids it. */
  List<Split> splitLines(List<InputFile> files) throws IOException {
    List<Split> splits = new ArrayList<>();
    for (InputFile file : files) {
      if (file.length > options.splitBytes && isPlainText(file)) {
        splits.addAll(Split.cut(file, options.splitBytes));
      } else {
        splits.add(Split.whole(file));
      }
    }
    return splits;
  }

  private boolean isPlainText(InputFile file) throws IOException {
    try (InputStream stored = file.openAt(hadoop, 0)) {
      return Compression.of(stored) == Compression.NONE
          && Encodings.isSplittable(Encodings.of(stored, options.encoding));
    }
  }

  /** Returns the splits in order, with one element to a partition. */
  JavaRDD<Split[]> tasks(List<Split> splits) {
    List<Split[]> tasks = Split.pack(splits, options.splitBytes);
    return context.parallelize(tasks, tasks.size());
  }

  Broadcast<SerializableConfiguration> broadcastHadoop() {
    return context.broadcast(new SerializableConfiguration(hadoop));
  }

  /** Parses splits on the executors, as far as the first {@code limit} rows. */
  Scan parse(List<Split> splits, RowParser.Factory factory, long limit) {
    Broadcast<SerializableConfiguration> shared = broadcastHadoop();
    ValueRule rule = options.rule();
    JavaRDD<RowBlock> blocks =
        tasks(splits)
            .flatMap(
                task ->
                    new BlockIterator(
                        new SplitChain(task, factory, shared.value().value()),
                        new RowBuilder(rule),
                        limit));
    return Scan.of(this, blocks, limit);
  }

  <T> JavaRDD<T> cache(JavaRDD<T> rdd) {
    cached.add(rdd);
    return rdd.persist(StorageLevel.MEMORY_AND_DISK());
  }

  /** Releases the stages on the way to the one that was cached last. */
  void releaseEarlierStages() {
    while (cached.size() > 1) {
      cached.remove(0).unpersist(false);
    }
  }

  void release() {
    if (!spark.sparkContext().isStopped()) {
      cached.forEach(rdd -> rdd.unpersist(false));
    }
    cached.clear();
  }
}
