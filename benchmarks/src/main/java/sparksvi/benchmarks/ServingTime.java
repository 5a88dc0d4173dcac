package sparksvi.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import sparksvi.ml.LocalModel;

/**
 * Times the scoring of one document after another on one thread, with only the core's jar.
 *
 * <p>Arguments: the saved model, and a file with a document on each line. It prints the median
 * milliseconds and their 99th percentile.
 */
public final class ServingTime {
  /** All but the last warm the JIT. */
  private static final int PASSES = 3;

  private ServingTime() {}

  public static void main(String[] args) throws IOException {
    LocalModel model = LocalModel.load(Path.of(args[0]));
    List<String> documents = Files.readAllLines(Path.of(args[1]));
    double[] times = new double[documents.size()];
    for (int pass = 0; pass < PASSES; pass++) {
      Arrays.setAll(times, document -> milliseconds(model, documents.get(document)));
    }
    Arrays.sort(times);
    System.out.println(times[times.length / 2] + " " + times[times.length * 99 / 100]);
  }

  private static double milliseconds(LocalModel model, String document) {
    long started = System.nanoTime();
    double[] shares = model.infer(document).topicDistribution();
    double elapsed = (System.nanoTime() - started) / 1e6;
    if (Double.isNaN(shares[0])) {
      throw new IllegalArgumentException("The model knows no word of: " + document);
    }
    return elapsed;
  }
}
