package sparksvi.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static sparksvi.model.Distribution.flat;
import static sparksvi.model.Distribution.gamma;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Functions.matrix;
import static sparksvi.model.Functions.vector;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.BadInputException;

/** A model's JSON, and what is refused before any data is seen. */
class ModelSpecTest {
  @Test
  void jsonRoundTrips() {
    ModelSpec spec =
        ModelSpec.of(
            row -> {
              Expr scale =
                  row.sample(
                      "σ \"", normal(0, 0.1 + 0.2).truncated(-0.0, Double.POSITIVE_INFINITY));
              Expr effect = row.sampleBy("g", "u", normal(0, scale), 2);
              Expr own = row.samplePerRow("z", gamma(Double.MIN_VALUE, Double.NaN));
              Expr turned = matrix(new double[][] {{1, 2}, {3, 4}}).dot(effect);
              row.observe("out", row.fields("a", "b"), normal(row.derive("turned", turned), own));
              row.term(scale.negated());
            });
    ModelSpec read = ModelSpec.fromJson(spec.toJson());
    assertThat(read).isEqualTo(spec).hasSameHashCodeAs(spec).hasToString(spec.toJson());
    assertThat(read).isNotEqualTo(ModelSpec.of(row -> row.sample("u", flat())));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [1 | '[1' is not a traced model. Use the text that ModelSpec.toJson gives.
          null | 'null' is not a traced model.
          {} | '{}' is not a traced model.
          {"steps":[{}]} | is not a traced model.
          {"steps":[{"op":"erf"}]} | unknown operation 'erf'. Use the spark-svi that wrote it
          {"steps":[{"op":"exp"}]} | Step 0 of the model, 'exp', lacks its arguments or values. Give
          {"steps":[{"op":"exp","args":[0]}]} | Step 0 of the model, 'exp', lacks
          {"steps":[{"op":"constant","shape":[2],"values":[1]}]} | Step 0 of the model, 'constant'
          {"steps":[{"op":"constant","shape":[-1,-1],"values":[1]}]} | Step 0 of the model, 'constant'
          {"steps":[{"op":"flat"},{"op":"exp","args":[0]}]} | exp is given a distribution for a value. Draw
          {"steps":[{"op":"field"},{"op":"sample","args":[0]}]} | sample is given a value for a distribution. Give
          """)
  void badJsonIsRefused(String json, String message) {
    assertThatThrownBy(() -> ModelSpec.fromJson(json))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void badModelsAreRefusedAsTheyAreTraced() {
    List<Expr> foreign = new ArrayList<>();
    ModelSpec.of(row -> foreign.add(row.sample("theirs", flat())));
    assertRefused(row -> row.term(foreign.get(0)), "'theirs' belongs to another model. Declare");
    assertRefused(row -> row.term(row.field("x")), "no variable. Declare one");
    assertRefused(row -> row.sample("b[0]", flat()), "'b[0]' cannot name a variable. Use a name");
    assertRefused(row -> row.derive("a", row.sample("a", flat())), "declares 'a' twice. Give");
    assertRefused(
        row -> row.sampleBy("", "u", flat()),
        "The variable 'u' is declared by a field with no name. Give");
    assertRefused(
        row -> row.term(vector(new double[0])), "'constant', lacks its arguments or values");
    assertRefused(row -> matrix(new double[][] {{1}, {1, 2}}), "Give its rows one length.");
    assertRefused(row -> row.field("x").intValue(), "no value while the model is traced. Use");
    assertRefused(
        row -> row.observe(row.field("y"), normal(0, 1).ordered()),
        "observe is given an ordered distribution. Give that straight to sample.");
  }

  private static void assertRefused(Consumer<ModelRow> model, String message) {
    assertThatThrownBy(() -> ModelSpec.of(model))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
