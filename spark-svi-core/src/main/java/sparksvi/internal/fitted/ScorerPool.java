package sparksvi.internal.fitted;

import java.util.Deque;
import java.util.Objects;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import sparksvi.internal.engine.FrozenGlobals;

/**
 * Lends scorers to any number of threads. Each has scratch space, so there is one for each core at
 * most.
 */
public final class ScorerPool {
  private final Scorer.ScorerSpec spec;
  private final FrozenGlobals globals;
  private final Deque<Scorer> idle = new ConcurrentLinkedDeque<>();
  private final Semaphore cores = new Semaphore(Runtime.getRuntime().availableProcessors());

  public ScorerPool(Fitted fitted) {
    spec = fitted.scorerSpec();
    globals = spec.freeze(fitted.globals());
  }

  /** A scorer whose work fails is not used again. */
  public <T> T withScorer(Function<Scorer, T> work) {
    cores.acquireUninterruptibly();
    try {
      Scorer scorer = Objects.requireNonNullElseGet(idle.poll(), () -> new Scorer(spec, globals));
      T result = work.apply(scorer);
      idle.push(scorer);
      return result;
    } finally {
      cores.release();
    }
  }
}
