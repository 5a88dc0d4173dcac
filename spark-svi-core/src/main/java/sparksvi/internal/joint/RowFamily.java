package sparksvi.internal.joint;

/**
 * The family of a row's latent, on its unconstrained scale t: the logarithm of a gamma, the logit
 * of a beta, or a normal. A member is known by its mode and by the deviation that its curvature
 * there implies.
 */
public enum RowFamily {
  NORMAL,
  GAMMA,
  /** The mirror image of a gamma. */
  INVERSE_GAMMA,
  BETA;

  /** A step may take a value, or its distance from 1, down to this share of itself. */
  private static final double MIN_SHARE = 0.1;

  private static final int MAX_NEWTON_STEPS = 50;

  /**
   * Turns Newton's step into the family's natural one, which matches the slope and curvature and so
   * reaches a conjugate posterior at once.
   */
  double step(double mode, double newton) {
    if (this == NORMAL) {
      return newton;
    } else if (this == INVERSE_GAMMA) {
      return -GAMMA.step(-mode, -newton);
    }
    double p = share(mode);
    double limited = Math.max(newton, (MIN_SHARE - 1) / (1 - p));
    limited = Math.min(limited, this == GAMMA ? 1 / MIN_SHARE : (1 - MIN_SHARE) / p);
    return Math.log((1 + (1 - p) * limited) / (1 - p * limited));
  }

  /**
   * Reparameterizes the member as a function of a standard normal e. The move s from the mode is
   * where the log density has fallen by e^2 / 2, which is smooth in e for any shape.
   *
   * @param out takes s, and ds/de
   */
  void move(double mode, double deviation, double normal, double[] out) {
    if (this == INVERSE_GAMMA) {
      GAMMA.move(-mode, deviation, -normal, out);
      out[0] = -out[0];
      return;
    }
    double scaled = normal * deviation;
    double p = share(mode);
    if (this == NORMAL || Math.abs(scaled) < 1e-3) {
      double skew = this == NORMAL ? 0 : (1 - 2 * p) / 6;
      out[0] = scaled - skew * scaled * scaled;
      out[1] = deviation * (1 - 2 * skew * scaled);
      return;
    }
    // The fall, in units of the curvature, is convex. So Newton's method closes in from outside.
    double target = scaled * scaled / 2;
    double s = this == GAMMA && scaled > 0 ? Math.log(1 + scaled + target) : scaled;
    double slope = 1;
    double change = s;
    for (int n = 0; n < MAX_NEWTON_STEPS && Math.abs(change) > 1e-9 * Math.abs(s); n++) {
      double growth = Math.exp(Math.min(s, 700)) - 1;
      double fall =
          p == 0
              ? growth - s
              : (Math.log1p(p * growth) + Math.max(0, s - 700) - p * s) / (p * (1 - p));
      slope = growth / (1 + p * growth);
      change = (fall - target) / slope;
      s -= change;
    }
    out[0] = s;
    out[1] = deviation * scaled / slope;
  }

  /** A gamma is the limit of a beta whose mode goes to 0. */
  private double share(double mode) {
    return this == BETA ? 1 / (1 + Math.exp(-Math.max(-30, Math.min(30, mode)))) : 0;
  }
}
