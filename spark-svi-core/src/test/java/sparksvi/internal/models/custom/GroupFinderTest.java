package sparksvi.internal.models.custom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.models.custom.RowInputs.Element;
import sparksvi.internal.models.custom.RowInputs.Grouped;
import sparksvi.model.custom.RowModel;
import sparksvi.model.custom.Sample;
import sparksvi.model.custom.Variable;

class GroupFinderTest {
  private static final int LEVELS = 30;

  /**
   * A row is y, x and two groups g and h. The mean of y is a + exp(b) u[g] + c v[h] + x w[g] /
   * sqrt(d).
   */
  record Crossed() implements RowModel {
    @Override
    public List<Variable> globals(int columns) {
      return List.of(
          Variable.normal("abc", 3, 1, 1),
          Variable.gamma("d", 1, 2, 1),
          Variable.normal("u", LEVELS, 0, 1),
          Variable.normal("v", LEVELS, 0, 1),
          Variable.normal("w", LEVELS, 0, 1));
    }

    @Override
    public List<Variable> locals() {
      return List.of();
    }

    @Override
    public double logJoint(double[] row, List<Sample> locals, List<Sample> globals) {
      double[] abc = globals.get(0).values();
      double d = globals.get(1).values()[0];
      int[] groups = {(int) row[2], (int) row[3], (int) row[2]};
      double[] factors = {Math.exp(abc[1]), abc[2], row[1] / Math.sqrt(d)};
      double[] noise = new double[3];
      double error = row[0] - abc[0];
      for (int k = 0; k < 3; k++) {
        noise[k] = globals.get(2 + k).values()[groups[k]];
        error -= factors[k] * noise[k];
      }
      for (int k = 0; k < 3; k++) {
        globals.get(2 + k).gradient()[groups[k]] += error * factors[k];
      }
      globals.get(0).gradient()[0] += error;
      globals.get(0).gradient()[1] += error * factors[0] * noise[0];
      globals.get(0).gradient()[2] += error * noise[1];
      globals.get(1).gradient()[0] -= error * factors[2] * noise[2] / (2 * d);
      return -error * error / 2;
    }
  }

  /** Neither the intercept nor c, which may be negative, is a scale. */
  @Test
  void findsTheGroupsAndTheirScales() {
    List<SparseRow> rows =
        IntStream.range(0, 60)
            .mapToObj(n -> new float[] {n % 4, n % 3, n % LEVELS, 7 * n % LEVELS})
            .map(values -> new SparseRow(new int[] {0, 1, 2, 3}, values))
            .toList();

    RowInputs found =
        new GroupFinder(RowInputs.ungrouped(new RowModelAdapter(new Crossed(), 4))).survey(rows);

    assertThat(found.grouped())
        .extracting(Grouped::variable, Grouped::grouping, Grouped::scale)
        .containsExactly(
            tuple(2, 0, new Element(0, 1)), tuple(4, 0, new Element(1, 0)), tuple(3, 1, null));
    assertThat(found.grouped().get(0).power()).isCloseTo(1, within(1e-12));
    assertThat(found.grouped().get(1).power()).isCloseTo(-0.5, within(1e-12));
    assertThat(new GroupFinder(found).read(rows.get(3)).levels()).containsExactly(3, 21);
  }
}
