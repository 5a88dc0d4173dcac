package sparksvi.model;

import java.util.Arrays;
import java.util.List;
import sparksvi.BadInputException;
import sparksvi.internal.language.Step;

/**
 * A number, vector or matrix in a model: a field, a variable, or a formula of them. Arithmetic goes
 * element by element, and a number stretches to the size of a vector, as in NumPy.
 *
 * <p>It is a {@link Number} so that one parameter can take both {@code 5} and a formula. It has no
 * value of its own, since a model is traced once, before any row is read.
 */
public final class Expr extends Number {
  private static final long serialVersionUID = 1L;

  final Traced traced;

  Expr(Traced traced) {
    this.traced = traced;
  }

  static Expr of(String op, Number... args) {
    return new Expr(Traced.of(op, args));
  }

  static Expr constant(List<Integer> shape, double... values) {
    List<Double> boxed = Arrays.stream(values).boxed().toList();
    return new Expr(
        new Traced(new Step("constant", List.of(), "", "", false, shape, boxed), List.of()));
  }

  public Expr plus(Number other) {
    return of("add", this, other);
  }

  public Expr minus(Number other) {
    return of("subtract", this, other);
  }

  public Expr times(Number other) {
    return of("multiply", this, other);
  }

  public Expr over(Number other) {
    return of("divide", this, other);
  }

  public Expr pow(Number exponent) {
    return of("power", this, exponent);
  }

  public Expr negated() {
    return of("negate", this);
  }

  /** The product of vectors or matrices. A sparse field costs only its entries. */
  public Expr dot(Expr other) {
    return of("matmul", this, other);
  }

  public Expr transposed() {
    return of("transpose", this);
  }

  /** The sum of all the elements. */
  public Expr sum() {
    return of("sum", this);
  }

  /** An element of a vector, or a row of a matrix, counted from 0. The index may be a field. */
  public Expr get(Number index) {
    return of("index", this, index);
  }

  /** The elements or rows from one index to just before another. */
  public Expr slice(int from, int to) {
    return of("slice", this, from, to);
  }

  /** The length of the first axis, which can be a variable's shape. */
  public Expr size() {
    return of("size", this);
  }

  /** 1 where this is less than the other, and otherwise 0. */
  public Expr isBelow(Number other) {
    return of("less", this, other);
  }

  public Expr isAbove(Number other) {
    return of("less", other, this);
  }

  public Expr isEqualTo(Number other) {
    return of("equal", this, other);
  }

  /** Always throws, and says what to write instead. */
  @Override
  public double doubleValue() {
    throw new BadInputException(
        "A field or variable has no value while the model is traced. Use Functions.where in place"
            + " of an if, and Functions in place of Math.");
  }

  @Override
  public float floatValue() {
    return (float) doubleValue();
  }

  @Override
  public long longValue() {
    return (long) doubleValue();
  }

  @Override
  public int intValue() {
    return (int) doubleValue();
  }
}
