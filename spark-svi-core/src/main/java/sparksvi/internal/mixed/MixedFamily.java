package sparksvi.internal.mixed;

import java.util.Locale;

/** How a response is distributed about its linear predictor. Its name is saved. */
public enum MixedFamily {
  GAUSSIAN("identity"),
  BINOMIAL("logit"),
  POISSON("log"),
  NEGATIVE_BINOMIAL("log");

  final String link;

  MixedFamily(String link) {
    this.link = link;
  }

  static MixedFamily named(String label) {
    return valueOf(label.toUpperCase(Locale.ROOT).replace('-', '_'));
  }

  /** As the Param has it. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  boolean isOfCounts() {
    return this == POISSON || this == NEGATIVE_BINOMIAL;
  }
}
