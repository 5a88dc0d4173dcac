package sparksvi.internal.posterior;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.joint.ArrowFactor;
import sparksvi.internal.joint.Cholesky;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.NormalDraws;
import sparksvi.math.RandomStream;

/**
 * Draws of every coordinate. Those of the shaft may be too many to store, and are then made when
 * they are asked for, from each group's Gaussian given the head. They are the same each time.
 *
 * @param stored by coordinate, from the first, and then by draw
 * @param lines for each later coordinate: its slope in each stored one, its slope in each of its
 *     group's standard normals, and its intercept
 */
@SuppressWarnings("ArrayRecordComponent")
public record PosteriorDraws(int count, double[][] stored, double[][] lines, long seed)
    implements Serializable {
  /** Returns draws that have every coordinate. */
  static PosteriorDraws of(List<double[]> draws, long seed) {
    return new PosteriorDraws(draws.size(), byCoordinate(draws), new double[0][], seed);
  }

  /**
   * Adds to draws of the outer coordinates the inner ones, as they depend on those at an anchor.
   */
  static PosteriorDraws around(Conditional anchor, Layout layout, List<double[]> outer, long seed) {
    if (layout.inner() == 0) {
      return of(outer, seed);
    }
    int first = layout.outer();
    int head = layout.head();
    double[][] responses = new double[first][];
    for (int column = 0; column < first; column++) {
      double[] unit = new double[first];
      unit[column] = 1;
      responses[column] = Arrays.copyOfRange(anchor.response(unit), first, head);
    }
    double[][] normals = NormalDraws.paired(outer.size(), head - first, RandomStream.of(seed));
    List<double[]> heads =
        IntStream.range(0, outer.size())
            .parallel()
            .mapToObj(
                draw -> {
                  double[] inner = anchor.factor().head().solveUpper(normals[draw]);
                  for (int column = 0; column < first; column++) {
                    double move = outer.get(draw)[column] - anchor.mean()[column];
                    Cholesky.addScaled(inner, move, responses[column], inner.length);
                  }
                  double[] whole = Arrays.copyOf(outer.get(draw), head);
                  for (int i = first; i < head; i++) {
                    whole[i] = anchor.mean()[i] + inner[i - first];
                  }
                  return whole;
                })
            .toList();
    return new PosteriorDraws(outer.size(), byCoordinate(heads), lines(anchor, layout), seed);
  }

  /** Returns only the first few draws of each coordinate. */
  public PosteriorDraws first(int most) {
    int fewer = Math.min(count, most);
    double[][] cut =
        Arrays.stream(stored).map(all -> Arrays.copyOf(all, fewer)).toArray(double[][]::new);
    return new PosteriorDraws(fewer, cut, lines, seed);
  }

  /** Returns a coordinate's draws. Do not change them. */
  public double[] column(int position) {
    if (position < stored.length) {
      return stored[position];
    }
    int row = position - stored.length;
    double[] line = lines[row];
    int width = line.length - stored.length - 1;
    double[] column = new double[count];
    Arrays.fill(column, line[line.length - 1]);
    for (int other = 0; other < stored.length; other++) {
      Cholesky.addScaled(column, line[other], stored[other], line[other] == 0 ? 0 : count);
    }
    for (int axis = row % width; axis < width; axis++) {
      RandomStream random = RandomStream.of(seed, row / width, axis);
      for (int draw = 0; draw < count; draw += 2) {
        double noise = line[stored.length + axis] * random.nextGaussian();
        column[draw] += noise;
        if (draw + 1 < count) {
          column[draw + 1] -= noise;
        }
      }
    }
    return column;
  }

  private static double[][] lines(Conditional anchor, Layout layout) {
    int head = layout.head();
    int width = layout.shaftWidth();
    ArrowFactor whole = new ArrowFactor(anchor.totals().curvature());
    double[][] lines = new double[layout.size() - head][];
    for (int row = 0; row < lines.length; row++) {
      double[] unit = new double[width];
      unit[row % width] = 1;
      lines[row] = Arrays.copyOf(whole.slopes(row), head + width + 1);
      // A row of L^-T is a column of L^-1.
      System.arraycopy(whole.block(row / width).solveLower(unit), 0, lines[row], head, width);
      lines[row][head + width] =
          anchor.mean()[head + row] - Cholesky.dot(lines[row], anchor.mean(), head);
    }
    return lines;
  }

  private static double[][] byCoordinate(List<double[]> draws) {
    double[][] columns = new double[draws.get(0).length][];
    Arrays.setAll(columns, i -> draws.stream().mapToDouble(draw -> draw[i]).toArray());
    return columns;
  }
}
