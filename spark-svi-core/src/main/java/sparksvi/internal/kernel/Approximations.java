package sparksvi.internal.kernel;

/** Polynomial coefficients, lowest power first. scripts/fit-approximations fits and prints them. */
final class Approximations {
  /** Q in log(1 + x) = x + x^2 Q(x), for 1 + x within a factor of sqrt(2) of 1. */
  static final float[] LOG = {
    -0.4999999f,
    0.3333395f,
    -0.25001755f,
    0.19962054f,
    -0.16570458f,
    0.14918128f,
    -0.14308019f,
    0.08735034f
  };

  /** The powers of s in each row of {@link #GAMMA_DERIVATIVE}. */
  static final int GAMMA_DERIVATIVE_TERMS = 10;

  /**
   * P in d log g / d log a = B (1 + t P(s, t)), one row for each power of t. Here B = L / (exp(L) -
   * 1) with L = log(g / (a + 2/3)), s = 2 / (1 + B) - 1 and t = 1 / (1 + a).
   */
  static final float[] GAMMA_DERIVATIVE = {
    -0.16492987f,
    -0.2260992f,
    -0.06725982f,
    0.025187688f,
    0.18862604f,
    -0.053827073f,
    -0.14467143f,
    0.2597413f,
    -0.32916516f,
    -0.54891104f,
    -0.065457866f,
    -0.08863549f,
    0.28136134f,
    -0.065559745f,
    -1.664024f,
    -0.101489976f,
    2.5042443f,
    0.30336928f,
    -0.48110053f,
    0.61606205f,
    0.000515683f,
    -0.08095427f,
    -0.48629794f,
    0.09546961f,
    2.7199974f,
    0.72847426f,
    -4.928153f,
    -2.1005836f,
    2.222283f,
    0.78711754f,
    0.0058258325f,
    0.01777372f,
    0.1726833f,
    -0.0346868f,
    -1.3036275f,
    -0.49513423f,
    2.587302f,
    1.3946471f,
    -1.4253224f,
    -0.80923855f
  };

  private Approximations() {}
}
