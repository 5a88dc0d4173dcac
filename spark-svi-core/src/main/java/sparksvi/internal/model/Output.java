package sparksvi.internal.model;

/** What can be asked of a row. Each is a few arrays of numbers, as its {@link Form} says. */
public enum Output {
  LATENT("latent", Form.BY_FACTOR),
  LATENT_STD_DEV("latentStdDev", Form.BY_FACTOR),
  UPPER_LATENTS("upperLatents", Form.BY_UPPER_LAYER),
  ELBO("elbo", Form.NUMBER),
  LOG_LIKELIHOOD("logLikelihood", Form.NUMBER),
  RECONSTRUCTION("reconstruction", Form.BY_COLUMN),
  HELD_OUT("heldOut", Form.SCORE),
  TOPIC_DISTRIBUTION("topicDistribution", Form.BY_FACTOR),
  UPPER_DISTRIBUTION("upperDistribution", Form.BY_UPPER_LAYER);

  /** All but the last are a single array. */
  public enum Form {
    NUMBER,
    /** The log probability of a row's hidden part, and that part's size. */
    SCORE,
    BY_FACTOR,
    BY_COLUMN,
    BY_UPPER_LAYER
  }

  /** What the docs and the command line's tables call it. */
  public final String label;

  public final Form form;

  Output(String label, Form form) {
    this.label = label;
    this.form = form;
  }

  /** The setting that names its column. A model has the output if its table takes that. */
  public String setting() {
    return label + "Col";
  }
}
