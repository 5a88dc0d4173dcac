package sparksvi.model;

import java.io.Serializable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.language.ModelGraph;

/**
 * A model of your own, which {@code BayesianEstimator} fits.
 *
 * <pre>{@code
 * ModelSpec schools = ModelSpec.of(row -> {
 *   Expr mu = row.sample("mu", normal(0, 5));
 *   Expr tau = row.sample("tau", halfCauchy(5));
 *   Expr theta = row.sampleBy("school", "theta", normal(mu, tau));
 *   row.observe(row.field("y"), normal(theta, row.field("sigma")));
 * });
 * }</pre>
 *
 * <p>The function is called once, and only the steps that it takes are kept. So neither the
 * executors nor a saved model need your code.
 */
public final class ModelSpec implements Serializable {
  private static final long serialVersionUID = 1L;

  private final ModelGraph graph;

  private ModelSpec(ModelGraph graph) {
    this.graph = graph;
  }

  public static ModelSpec of(Consumer<ModelRow> model) {
    ModelRow row = new ModelRow();
    model.accept(row);
    return new ModelSpec(row.graph());
  }

  /** Reads a model that was traced in Java or in Python. */
  public static ModelSpec fromJson(String json) {
    return new ModelSpec(ModelGraph.fromJson(json));
  }

  public String toJson() {
    return graph.toJson();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ModelSpec spec && graph.equals(spec.graph);
  }

  @Override
  public int hashCode() {
    return graph.hashCode();
  }

  @Override
  public String toString() {
    return toJson();
  }
}
