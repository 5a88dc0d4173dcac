package sparksvi.examples.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.internal.engine.GlobalGradients;
import sparksvi.internal.model.Sums;

class StepBenchmarkTest {
  @Test
  void itStepsEveryRowOfAModelWithIdleFactors(@TempDir Path folder) throws IOException {
    Path twoTopics = folder.resolve("counts.csv.gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(twoTopics))) {
      out.write("3,2,4,0,0,0\n0,0,0,2,5,3\n".repeat(20).getBytes(UTF_8));
    }
    StepBenchmark benchmark = new StepBenchmark();
    benchmark.counts = twoTopics.toString();
    benchmark.warmStart();

    Sums<GlobalGradients> sums = benchmark.step();

    assertThat(sums.rows()).isEqualTo(40);
    assertThat(sums.discarded()).isZero();
  }
}
