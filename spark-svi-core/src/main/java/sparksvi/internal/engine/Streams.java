package sparksvi.internal.engine;

import sparksvi.math.RandomStream;

/** The independent random streams of a fit. Their order is part of what a seed means. */
enum Streams {
  GLOBAL_START,
  LOCAL_START,
  GLOBAL_DRAW,
  LOCAL_DRAW,
  MODEL_NOISE,
  WARM_START;

  @SuppressWarnings("EnumOrdinal")
  long key(long seed, long step, int index) {
    return RandomStream.key(seed, ordinal(), step, index);
  }
}
