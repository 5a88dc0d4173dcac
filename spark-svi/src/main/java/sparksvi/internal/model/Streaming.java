package sparksvi.internal.model;

import sparksvi.internal.posterior.LatentState;

/** What a model supplies so that it can be fitted with no latents kept between a row's visits. */
public interface Streaming {
  /** Finds the factors in a sample. The weights are no better known than the sample warrants. */
  WarmStart.Warmed findFactors(WarmStart.WarmStartSetup setup, RowStream rows);

  /** Brings the globals, in place, near their optimum for all the rows. */
  void adapt(LatentState[] globals, WarmStart.WarmStartSetup setup, RowStream rows);

  /**
   * Notes the globals' scales before a step, and returns what restores them after it. Where a
   * visit's latents start in proportion to those scales, any bias in them would move the scales for
   * ever.
   */
  default Runnable holdScales(LatentState[] globals) {
    return () -> {};
  }

  /** Returns a quick start for a visit's rows, given a value for each global. */
  BlockModel.LocalStart visitStart(float[][] globals);
}
