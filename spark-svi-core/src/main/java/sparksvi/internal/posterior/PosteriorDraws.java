package sparksvi.internal.posterior;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.arrow.ArrowFactor;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.arrow.Extent;
import sparksvi.internal.arrow.NormalDraws;
import sparksvi.internal.joint.Layout;
import sparksvi.math.RandomStream;

/**
 * Draws of every coordinate. Those past the head may be too many to store, and are then made when
 * they are asked for, from each one's Gaussian given its path. They are the same each time.
 *
 * @param stored by coordinate, from the first, and then by draw
 * @param lines for each later coordinate: its intercept, its slope in each earlier column of its
 *     path, and its deviation given those
 * @param extent of all the coordinates
 */
@SuppressWarnings("ArrayRecordComponent")
public record PosteriorDraws(
    int count, double[][] stored, double[][] lines, Extent extent, long seed)
    implements Serializable {

  /** Returns draws that have every coordinate. */
  static PosteriorDraws of(List<double[]> draws, Layout layout, long seed) {
    double[][] columns = new double[draws.get(0).length][draws.size()];
    for (int draw = 0; draw < draws.size(); draw++) {
      for (int i = 0; i < columns.length; i++) {
        columns[i][draw] = draws.get(draw)[i];
      }
    }
    return new PosteriorDraws(draws.size(), columns, new double[0][], layout.from(0), seed);
  }

  /**
   * Adds to draws of the outer coordinates the inner ones, as they depend on those at an anchor.
   */
  static PosteriorDraws around(Conditional anchor, Layout layout, List<double[]> outer, long seed) {
    int first = layout.outer();
    int head = layout.head();
    if (first == head) {
      return of(outer, layout, seed).extendedTo(layout, anchor);
    }
    Response response = anchor.response();
    double[][] answers = new double[first][];
    Arrays.setAll(answers, axis -> Arrays.copyOfRange(response.toAxis(axis), first, head));
    double[][] normals = NormalDraws.paired(outer.size(), head - first, RandomStream.of(seed));
    List<double[]> heads =
        IntStream.range(0, outer.size())
            .parallel()
            .mapToObj(
                draw -> {
                  double[] inner = response.factor().head().solveUpper(normals[draw]);
                  for (int column = 0; column < first; column++) {
                    double move = outer.get(draw)[column] - anchor.mean()[column];
                    Cholesky.addScaled(inner, move, answers[column], inner.length);
                  }
                  double[] whole = Arrays.copyOf(outer.get(draw), head);
                  for (int i = first; i < head; i++) {
                    whole[i] = anchor.mean()[i] + inner[i - first];
                  }
                  return whole;
                })
            .toList();
    return of(heads, layout, seed).extendedTo(layout, anchor);
  }

  /** Adds a line for each coordinate of a layout that these draws lack. */
  PosteriorDraws extendedTo(Layout layout, Conditional anchor) {
    Extent whole = layout.from(0);
    double[][] all = Arrays.copyOf(lines, whole.size() - stored.length);
    if (all.length == lines.length) {
      return this;
    }
    ArrowFactor factor = new ArrowFactor(anchor.response().curvature());
    Linkage linkage = anchor.linkage();
    Extent.PathWalker walker = whole.walker();
    for (int row = stored.length; row < whole.size(); row++) {
      int index = row - stored.length;
      if (index < lines.length) {
        all[index] = Arrays.copyOf(lines[index], 1 + whole.longestRow());
        continue;
      }
      int own = walker.moveTo(row);
      double[] line = new double[1 + whole.longestRow()];
      System.arraycopy(factor.line(row), 0, line, 1, own + 1);
      line[0] = anchor.mean()[row];
      for (int place = 0; place < own; place++) {
        line[0] -= line[1 + place] * anchor.mean()[walker.columnAt(place)];
      }
      line[1 + own] *= linkage == null ? 1 : Math.sqrt(1 + linkage.widening()[row - whole.head()]);
      all[index] = line;
    }
    return new PosteriorDraws(count, stored, all, whole, seed);
  }

  /** Returns only the first few draws of each coordinate. */
  public PosteriorDraws first(int most) {
    int fewer = Math.min(count, most);
    double[][] cut =
        Arrays.stream(stored).map(all -> Arrays.copyOf(all, fewer)).toArray(double[][]::new);
    return new PosteriorDraws(fewer, cut, lines, extent, seed);
  }

  /** Returns a coordinate's draws. Do not change them. */
  public double[] column(int position) {
    if (position < stored.length) {
      return stored[position];
    }
    Extent.PathWalker walker = extent.walker();
    double[][] path = new double[walker.moveTo(position) + 1][];
    for (int own = 0; own < path.length; own++) {
      int row = walker.columnAt(own);
      path[own] = row < stored.length ? stored[row] : fromLine(row, path, own);
    }
    return path[path.length - 1];
  }

  private double[] fromLine(int row, double[][] path, int own) {
    double[] line = lines[row - stored.length];
    double[] column = new double[count];
    RandomStream random = RandomStream.of(seed, row);
    for (int draw = 0; draw < count; draw += 2) {
      double noise = line[1 + own] * random.nextGaussian();
      column[draw] = line[0] + noise;
      if (draw + 1 < count) {
        column[draw + 1] = line[0] - noise;
      }
    }
    for (int place = 0; place < own; place++) {
      Cholesky.addScaled(column, line[1 + place], path[place], line[1 + place] == 0 ? 0 : count);
    }
    return column;
  }
}
