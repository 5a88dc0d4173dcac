package sparksvi.internal.joint;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import sparksvi.FieldTable;
import sparksvi.internal.arrow.Extent.Tier;
import sparksvi.internal.joint.Joint.Coordinate;

/** Which groupings are found to be nested, and where a layout puts them. */
class NestingTest {
  private static final int ROWS = 6000;

  @Test
  void nestedGroupingsMakeOneShaftFromTheCoarsestDown() {
    Layout layout = layout(row -> row % 600, row -> row % 3000, row -> row % 5);

    assertThat(layout.tiers()).containsExactly(2, 0, 1);
    assertThat(layout.isCrossed()).isFalse();
    assertThat(layout.groupings()).extracting(Tier::parent).containsExactly(2, 0, -1);
    assertThat(layout.groupings().get(1).parentLevels()[1234]).isEqualTo(1234 % 600);
  }

  @Test
  void aSmallGroupingThatCrossesAnotherKeepsItsCorrelationsInTheHead() {
    Layout layout = layout(row -> row % 3000, row -> row % 7);

    assertThat(layout.tiers()).containsExactly(0);
    assertThat(layout.head()).isEqualTo(7);
    assertThat(layout.isCrossed()).isFalse();
  }

  @Test
  void largeGroupingsCrossBesideASmallParentOfOne() {
    Layout layout = layout(row -> row % 3000, row -> row / 10, row -> row / 1000);

    assertThat(layout.tiers()).containsExactly(1, 0);
    assertThat(layout.head()).isEqualTo(6);
    assertThat(layout.isCrossed()).isTrue();
    assertThat(layout.groupings()).extracting(Tier::parent).containsOnly(-1);
  }

  /** In each half of the rows, the first grouping is within the second. */
  @Test
  void onePartitionCanUndoAnothersNesting() {
    assertThat(layout(row -> row % 3000, row -> row == ROWS - 1 ? 0 : row % 600).isCrossed())
        .isTrue();
  }

  private static Layout layout(IntUnaryOperator... groupings) {
    FieldTable table = new FieldTable(ROWS);
    IntStream.range(0, groupings.length).forEach(g -> table.grouping("g" + g, groupings[g]));
    List<Integer> levels =
        Arrays.stream(groupings)
            .map(each -> 1 + IntStream.range(0, ROWS).map(each).max().orElseThrow())
            .toList();
    List<Coordinate> effect = List.of(new Coordinate("u", false, false));
    Joint joint =
        new Joint(List.of(), Collections.nCopies(levels.size(), effect), List.of(), List.of());
    return new Nesting(levels, List.of(table.block(0, ROWS / 2)).iterator())
        .merge(new Nesting(levels, List.of(table.block(ROWS / 2, ROWS)).iterator()))
        .layout(joint, ROWS);
  }
}
