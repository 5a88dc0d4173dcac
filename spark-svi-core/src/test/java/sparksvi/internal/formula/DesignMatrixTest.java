package sparksvi.internal.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.internal.Json;
import sparksvi.internal.formula.DesignMatrix.DesignColumn;
import sparksvi.math.RandomStream;

class DesignMatrixTest {
  /** The fixture's lines are a frame, how many of its rows train, and then the formulas. */
  static Stream<Arguments> fixture() throws IOException {
    List<JsonNode> lines =
        Json.MAPPER
            .readerFor(JsonNode.class)
            .<JsonNode>readValues(
                DesignMatrixTest.class.getResourceAsStream("/formulas/model-matrices.jsonl"))
            .readAll();
    HeldCells training = cells(lines.get(0), lines.get(1).asInt());
    HeldCells all = cells(lines.get(0), lines.get(0).get("y").size());
    return lines.stream()
        .skip(2)
        .map(line -> Arguments.of(line.get("formula").asText(), line, training, all));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("fixture")
  void itEqualsRsModelMatrix(String text, JsonNode expected, HeldCells training, HeldCells all)
      throws IOException {
    RegressionFormula formula = RegressionFormula.parse("y ~ " + text, all.names(), List.of());
    Coding coding =
        Json.MAPPER.readValue(
            Json.MAPPER.writeValueAsString(learn(formula, training)), Coding.class);
    DesignMatrix design = new DesignMatrix(formula.fixed(), coding);

    assertThat(design.columns())
        .extracting(DesignColumn::name)
        .containsExactly(Json.MAPPER.treeToValue(expected.get("names"), String[].class));
    double[][] rows = Json.MAPPER.treeToValue(expected.get("rows"), double[][].class);
    for (int row = 0; row < rows.length; row++) {
      double[] ours = dense(design, all.row(coding, row));
      for (int column = 0; column < ours.length; column++) {
        double value = rows[row][column];
        assertThat(ours[column])
            .as("row %d, column %d", row, column)
            .isCloseTo(value, within(1e-9 * (1 + Math.abs(value))));
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "x + log(x) + I(x > 2); 0",
        "factor(x) + scale(x) + ns(x, 2); 1",
        "poly(scale(x), 2); 2"
      })
  void itReadsTheRowsOnlyWhereItMust(String text, int passes) {
    HeldCells cells = new HeldCells(9).with("x", row -> 1.0 + row);
    learn(RegressionFormula.parse(text, cells.names(), List.of()), cells);
    assertThat(cells.passes()).isEqualTo(passes);
  }

  @Test
  void quantilesOfManyRowsAreOffByLittleInRank() {
    RandomStream random = RandomStream.of(1);
    double[] values =
        IntStream.range(0, 1_500_001).mapToDouble(k -> random.nextGaussian()).toArray();
    ValueSketch sketch = new ValueSketch(true);
    ValueSketch other = new ValueSketch(true);
    IntStream.range(0, values.length).forEach(k -> (k < 400_000 ? sketch : other).add(values[k]));
    sketch.merge(other);
    Arrays.sort(values);

    double[] shares = {0.01, 0.25, 0.5, 0.9};
    double[] found = sketch.quantiles(shares, sketch.least(), sketch.most());
    for (int k = 0; k < shares.length; k++) {
      int rank = (int) (shares[k] * values.length);
      assertThat(found[k]).isBetween(values[rank - 30], values[rank + 30]);
    }
  }

  private static Coding learn(RegressionFormula formula, HeldCells cells) {
    Coding blank = cells.blank(cells.names());
    return CodingSurvey.learn(blank, formula.variables(), formula.offsets(), cells.source(blank));
  }

  private static double[] dense(DesignMatrix design, RowCells row) {
    design.read(row);
    double[] values = new double[design.columns().size()];
    for (int entry = 0; entry < design.size(); entry++) {
      assertThat(entry == 0 || design.index(entry) > design.index(entry - 1)).isTrue();
      values[design.index(entry)] = design.value(entry);
    }
    return values;
  }

  private static HeldCells cells(JsonNode frame, int rows) {
    HeldCells cells = new HeldCells(rows);
    frame
        .fieldNames()
        .forEachRemaining(
            name ->
                cells.with(
                    name, row -> Json.MAPPER.convertValue(frame.get(name).get(row), Object.class)));
    return cells;
  }
}
