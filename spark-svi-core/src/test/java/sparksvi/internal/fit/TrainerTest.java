package sparksvi.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.Blocks;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Schema;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.fitted.FactorReader;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.models.def.DefSettings;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;
import sparksvi.internal.settings.Settings;
import sparksvi.math.RandomStream;

/** The phases of a fit, on rows of this JVM. */
class TrainerTest {
  private static final int ROWS = 200;
  private static final int TOKENS = 40;

  /** Even rows draw their tokens from the first five columns, and odd rows from the other five. */
  private static float[][] counts() {
    RandomStream random = RandomStream.of(1);
    float[][] counts = new float[ROWS][10];
    for (int token = 0; token < ROWS * TOKENS; token++) {
      counts[token % ROWS][token % 2 * 5 + random.nextInt(5)]++;
    }
    return counts;
  }

  @ParameterizedTest
  @CsvSource({"auto, 30, true", "paper, 400, false"})
  void everyRecipeEndsWithStepsThatFindTheTopics(String recipe, int steps, boolean hasStart) {
    Settings settings = DefSettings.TABLE.with("k", 2).with("recipe", recipe);
    LocalBlocks rows = new LocalBlocks();
    Schema columns = Schema.of(10, List.of());
    TrainingSetup setup =
        new TrainingSetup(
            priors -> DefSettings.model(settings, columns, rows.shape(), priors),
            settings,
            new BatchPlan(1, 1),
            steps,
            point -> {},
            seconds -> {},
            state -> {});

    FitState state;
    try (Trainer trainer = new Trainer(setup, rows, 0)) {
      state = trainer.fit(null, false);
    }

    List<String> phases =
        rows.passes.stream().map(name -> name.replaceAll(" \\d+", "")).distinct().toList();
    assertThat(phases).endsWith("step", "ELBO", "factor use");
    assertThat(phases.contains("starting local latents")).isEqualTo(hasStart);
    Fitted fitted = new Fitted(ModelKind.DEF, settings, columns, state.globals(), state.progress());
    assertThat(new FactorReader(fitted).strongestColumns(5).stream().map(Set::copyOf))
        .containsExactlyInAnyOrder(Set.of(0, 1, 2, 3, 4), Set.of(5, 6, 7, 8, 9));
  }

  private static final class LocalBlocks implements Rows, Rows.KeptRows {
    final List<String> passes = new ArrayList<>();
    private final Block[] blocks = {new Block(Blocks.of(counts()), 0)};

    @Override
    public <M, S> Sums<S> run(Pass<M, S> pass, M message) {
      passes.add(pass.description());
      return pass.runOver(blocks, message);
    }

    @Override
    public DataShape shape() {
      return new DataShape(ROWS, 10, blocks[0].rows.entries(), ROWS * TOKENS, 0);
    }

    @Override
    public List<Integer> emptyColumns() {
      return List.of();
    }

    @Override
    public boolean hasChanged() {
      return false;
    }

    @Override
    public boolean ranVectorKernels() {
      return true;
    }

    @Override
    public KeptRows keep() {
      return this;
    }

    @Override
    public KeptRows keep(int[] batches, int[] columns) {
      throw new UnsupportedOperationException();
    }

    @Override
    public Pass.Runner stream(int... batches) {
      throw new UnsupportedOperationException();
    }

    @Override
    public <T> T retry(Supplier<T> work, Runnable inferLocals) {
      return work.get();
    }

    @Override
    public RowStates detach(
        Pass.ChangePass<LatentState[]> inference,
        LatentState[] globals,
        List<LatentMatrix> locals) {
      throw new UnsupportedOperationException();
    }

    @Override
    public RowStates detach(List<LatentMatrix> locals) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void restore(RowStates earlier, List<LatentMatrix> locals) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void close() {}
  }
}
