package sparksvi.benchmarks.papers;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class AntitheticExperimentsTest {
  @Test
  void bothWriteAFullTable(@TempDir Path folder) throws IOException {
    TestSpark.session();
    List<String> rows = List.of("0\t90\t255", "30\t0\t200", "255\t9\t0", "7\t70\t170", "1\t2\t3");
    String images = Files.write(folder.resolve("images.tsv"), rows).toString();
    AntitheticVae.main(new String[] {images, images, images, folder.toString(), "1"});
    AntitheticCost.main(new String[] {images, folder.toString(), "1"});

    assertThat(folder.resolve("antithetic-vae.md"))
        .content()
        .hasLineCount(2 + 2)
        .doesNotContain("NaN", "Infinity");
    assertThat(folder.resolve("antithetic-cost.md"))
        .content()
        .hasLineCount(2 + 4)
        .doesNotContain("NaN", "Infinity");
  }
}
