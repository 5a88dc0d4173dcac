package sparksvi.internal.family;

import java.io.Serializable;
import java.util.Locale;
import sparksvi.BadInputException;

/**
 * A choice of gradient estimator. Real latents are always reparameterized normals.
 *
 * @param draws draws averaged in each step
 * @param augmentation RSVI's shape augmentation, B in its paper
 * @param rsviCorrection whether RSVI keeps its correction term, without which it is slightly biased
 * @param antithetic whether ADVI's draws come in antithetic halves
 */
public record BatchEstimator(
    EstimatorKind kind, int draws, int augmentation, boolean rsviCorrection, boolean antithetic)
    implements Serializable {
  private static final int SCORE_FUNCTION_DRAWS = 8;

  /** The estimators, named as the {@code estimator} Param names them. */
  public enum EstimatorKind {
    PATHWISE,
    RSVI,
    GREP,
    BBVI,
    ADVI;

    /**
     * The score function needs several draws, both to average and for its control variate. G-REP's
     * large correction needs one too, though its paper goes without.
     */
    public int defaultDraws(boolean paper) {
      return switch (this) {
        case BBVI -> SCORE_FUNCTION_DRAWS;
        case GREP -> paper ? 1 : 2;
        default -> 1;
      };
    }

    public String paramValue() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public static BatchEstimator of(EstimatorKind kind, int draws) {
    return new BatchEstimator(kind, draws, 4, true, false);
  }

  /** Checks a user's choice, in which {@code draws} may be 0 for the usual number. */
  public static BatchEstimator chosen(
      String name,
      int draws,
      int augmentation,
      boolean rsviCorrection,
      boolean antithetic,
      boolean paper) {
    EstimatorKind kind = EstimatorKind.valueOf(name.toUpperCase(Locale.ROOT));
    int usual = antithetic ? 2 : kind.defaultDraws(paper);
    int count = draws == 0 ? usual : draws;
    if (antithetic && (kind != EstimatorKind.ADVI || count % 2 != 0)) {
      throw new BadInputException(
          "Antithetic draws need the estimator advi and an even numDraws, not %s and %d."
              .formatted(name, count));
    }
    return new BatchEstimator(kind, count, augmentation, rsviCorrection, antithetic);
  }

  /** Whether the posteriors are transformed normals rather than gammas and betas. */
  public boolean transformsNormals() {
    return kind == EstimatorKind.ADVI;
  }

  /** Whether its estimate for a gamma or a beta needs the log joint's value too. */
  public boolean hasCorrection() {
    return kind == EstimatorKind.GREP
        || kind == EstimatorKind.BBVI
        || (kind == EstimatorKind.RSVI && rsviCorrection);
  }

  /** Whether its estimate for a latent of this support does. */
  public boolean corrects(Support support) {
    return hasCorrection() && (support == Support.POSITIVE || support == Support.UNIT);
  }

  /** Returns the cheapest good estimator over the same families, with one draw. */
  public BatchEstimator plain() {
    return of(transformsNormals() ? EstimatorKind.ADVI : EstimatorKind.PATHWISE, 1);
  }
}
