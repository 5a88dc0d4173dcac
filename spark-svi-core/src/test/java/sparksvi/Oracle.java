package sparksvi;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;

/** The reference values under {@code oracles/}, computed with mpmath at 60 digits. */
public enum Oracle {
  /** Columns: x, logGamma, digamma, trigamma, tetragamma. */
  SPECIAL_FUNCTIONS("special-functions.csv"),
  /** Columns: shape, logZ, dLogZdShape. */
  GAMMA_PATHWISE("gamma-pathwise.csv"),
  /** Columns: alpha, beta, logitZ, dLogitZdAlpha, dLogitZdBeta. */
  BETA_PATHWISE("beta-pathwise.csv");

  private final String resource;

  Oracle(String file) {
    resource = "/oracles/" + file;
  }

  /** Returns every line below the header. */
  public List<double[]> rows() {
    try (InputStream in = Objects.requireNonNull(Oracle.class.getResourceAsStream(resource))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .skip(1)
          .map(line -> Arrays.stream(line.split(",")).mapToDouble(Double::parseDouble).toArray())
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the largest relative error of {@code function} of a row against one of its columns. */
  public double worstRelativeError(int column, ToDoubleFunction<double[]> function) {
    return rows().stream()
        .mapToDouble(row -> relativeError(function.applyAsDouble(row), row[column]))
        .max()
        .orElseThrow();
  }

  private static double relativeError(double actual, double expected) {
    return actual == expected ? 0 : Math.abs((actual - expected) / expected);
  }
}
