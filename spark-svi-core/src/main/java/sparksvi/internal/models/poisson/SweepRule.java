package sparksvi.internal.models.poisson;

import java.io.Serializable;

/**
 * How one sweep shares each count among the factors.
 *
 * @param momentum the part of its last move, in logs, by which each shape goes on
 * @param relaxation the part of the last sweep's correction, in logs, that is made again
 * @param dataWeight what the likelihood is multiplied by
 * @param hidden the tokens that the sweep does not see
 */
record SweepRule(
    Sharing sharing, float momentum, float relaxation, float dataWeight, HiddenTokens hidden)
    implements Serializable {
  /** From a momentum of about 1, collapsed sweeps swing ever wider. */
  private static final float COLLAPSED_MOMENTUM = 0.9f;

  private static final float COLLAPSED_RELAXATION = 0.3f;

  /** Any more, and mean-field sweeps swing from side to side instead of settling. */
  private static final float MEAN_FIELD_MOMENTUM = 0.85f;

  /** What a factor's part of a count is in proportion to. */
  enum Sharing {
    /**
     * The product of the posterior means with the token itself left out, as in Asuncion, Welling,
     * Smyth and Teh, "On Smoothing and Inference for Topic Models". A token then cannot vouch for
     * itself, which on short rows would shrink each topic to a word or two.
     */
    COLLAPSED,

    /** The product of the posterior means, under which factors part quickly. */
    MEANS,

    /** The product of exp(E log), which is the mean-field update but soon sticks where it is. */
    GEOMETRIC_MEANS
  }

  static SweepRule collapsed(HiddenTokens hidden) {
    return new SweepRule(Sharing.COLLAPSED, COLLAPSED_MOMENTUM, COLLAPSED_RELAXATION, 1, hidden);
  }

  static SweepRule meanField(Sharing sharing, double dataWeight) {
    return new SweepRule(sharing, MEAN_FIELD_MOMENTUM, 0, (float) dataWeight, HiddenTokens.NONE);
  }

  /** The rule for a sweep whose move is not to be carried on. */
  SweepRule withoutMomentum() {
    return new SweepRule(sharing, 0, 0, dataWeight, hidden);
  }

  SweepRule withMeans() {
    return new SweepRule(Sharing.MEANS, momentum, relaxation, dataWeight, hidden);
  }
}
