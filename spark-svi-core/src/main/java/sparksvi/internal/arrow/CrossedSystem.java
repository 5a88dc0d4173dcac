package sparksvi.internal.arrow;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A crossed arrow with the entries that it leaves out. It is solved by conjugate gradients, with
 * the arrow's own factor for a preconditioner. Many right sides share each product.
 */
public record CrossedSystem(Arrow arrow, ArrowFactor factor, List<Coupling> couplings) {
  private static final int MAX_STEPS = 500;

  /**
   * @param isDefinite whether no direction was found in which the matrix is not positive
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Solved(double[] x, double[] residual, boolean isDefinite) {}

  /** Returns the products with the entries between the shafts alone. */
  public double[][] across(double[][] vectors) {
    double[][] products = new double[vectors.length][arrow.extent().size()];
    List<Crossings> own = new ArrayList<>();
    for (Coupling coupling : couplings) {
      if (coupling instanceof Crossings listed) {
        own.add(listed);
      } else {
        coupling.addProducts(vectors, products);
      }
    }
    IntStream.range(0, vectors.length)
        .parallel()
        .forEach(k -> own.forEach(listed -> listed.addProduct(vectors[k], products[k])));
    return products;
  }

  /**
   * @param starts a guess at each solution, if there are any
   * @param shares of each right side's squared length under the factor, what its residual may keep
   */
  public List<Solved> solve(double[][] sides, double @Nullable [][] starts, double[] shares) {
    double[][] across = starts == null ? null : across(starts);
    List<Descent> all =
        IntStream.range(0, sides.length)
            .parallel()
            .mapToObj(
                k ->
                    starts == null || across == null
                        ? new Descent(sides[k], shares[k])
                        : new Descent(sides[k], shares[k]).from(starts[k], across[k]))
            .toList();
    List<Descent> left = new ArrayList<>(all);
    left.removeIf(Descent::isDone);
    for (int step = 0; step < MAX_STEPS && !left.isEmpty(); step++) {
      double[][] products = across(left.stream().map(d -> d.direction).toArray(double[][]::new));
      IntStream.range(0, left.size()).parallel().forEach(k -> left.get(k).step(products[k]));
      left.removeIf(Descent::isDone);
    }
    return all.stream().map(d -> new Solved(d.x, d.residual, d.isDefinite)).toList();
  }

  /** The iteration for one right side. */
  private final class Descent {
    private final double[] x;
    private final double[] residual;
    private final double goal;
    private double[] direction;
    private double squaredLength;
    private boolean isDefinite = true;

    Descent(double[] side, double share) {
      x = new double[side.length];
      residual = side.clone();
      direction = factor.solve(side);
      squaredLength = Cholesky.dot(side, direction, side.length);
      goal = share * squaredLength;
    }

    /** Goes on from the best multiple of a guess, which is then never worse than zero. */
    Descent from(double[] guess, double[] across) {
      double[] product = whole(guess, across);
      double curve = Cholesky.dot(guess, product, x.length);
      if (curve > 0) {
        move(Cholesky.dot(guess, residual, x.length) / curve, guess, product);
      }
      return this;
    }

    boolean isDone() {
      return !isDefinite || !(squaredLength > goal);
    }

    void step(double[] across) {
      double[] last = direction;
      double before = squaredLength;
      double[] product = whole(last, across);
      double curve = Cholesky.dot(last, product, x.length);
      isDefinite = curve > 0;
      if (isDefinite) {
        move(before / curve, last, product);
        Cholesky.addScaled(direction, squaredLength / before, last, x.length);
      }
    }

    private void move(double size, double[] along, double[] product) {
      Cholesky.addScaled(x, size, along, x.length);
      Cholesky.addScaled(residual, -size, product, x.length);
      direction = factor.solve(residual);
      squaredLength = Cholesky.dot(residual, direction, x.length);
    }

    private double[] whole(double[] vector, double[] across) {
      double[] product = arrow.times(vector);
      Cholesky.addScaled(product, 1, across, product.length);
      return product;
    }
  }
}
