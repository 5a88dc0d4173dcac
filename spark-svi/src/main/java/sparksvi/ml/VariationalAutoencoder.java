package sparksvi.ml;

import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import sparksvi.internal.fitted.ModelKind;

/**
 * Fits a variational autoencoder to binary or grey data, with the sizes and the antithetic draws of
 * Wu, Goodman and Ermon, "Differentiable Antithetic Sampling".
 *
 * <pre>
 * z ~ Normal(0, I)
 * x ~ Bernoulli(sigmoid(decoder(z)))
 * q(z | x) = Normal(encoder(x))
 * </pre>
 */
public final class VariationalAutoencoder
    extends SviEstimator<VariationalAutoencoder, VariationalAutoencoderModel>
    implements VariationalAutoencoderParams<VariationalAutoencoder> {
  private static final long serialVersionUID = 1L;

  public VariationalAutoencoder() {
    this(Identifiable.randomUID("variationalAutoencoder"));
  }

  public VariationalAutoencoder(String uid) {
    super(uid, ModelKind.VAE);
  }

  public static MLReader<VariationalAutoencoder> read() {
    return Persistence.reader(VariationalAutoencoder.class, VariationalAutoencoder::new);
  }

  public static VariationalAutoencoder load(String path) {
    return read().load(path);
  }

  public VariationalAutoencoder setArchitecture(String value) {
    return StageParams.with(this, architecture(), value);
  }

  public VariationalAutoencoder setChannels(int... value) {
    return StageParams.with(this, channels(), value.clone());
  }

  public VariationalAutoencoder setImageWidth(int value) {
    return StageParams.with(this, imageWidth(), value);
  }

  public VariationalAutoencoder setLayers(int... value) {
    return StageParams.with(this, layers(), value.clone());
  }

  public VariationalAutoencoder setK(int value) {
    return StageParams.with(this, k(), value);
  }

  public VariationalAutoencoder setLikelihood(String value) {
    return StageParams.with(this, likelihood(), value);
  }

  public VariationalAutoencoder setObjective(String value) {
    return StageParams.with(this, objective(), value);
  }

  public VariationalAutoencoder setSampler(String value) {
    return StageParams.with(this, sampler(), value);
  }

  public VariationalAutoencoder setExactAntithetic(boolean value) {
    return StageParams.with(this, exactAntithetic(), value);
  }

  public VariationalAutoencoder setPosterior(String value) {
    return StageParams.with(this, posterior(), value);
  }

  public VariationalAutoencoder setFlow(String value) {
    return StageParams.with(this, flow(), value);
  }

  public VariationalAutoencoder setFlowLength(int value) {
    return StageParams.with(this, flowLength(), value);
  }

  public VariationalAutoencoder setKlWarmUp(double value) {
    return StageParams.with(this, klWarmUp(), value);
  }

  public VariationalAutoencoder setCooldown(double value) {
    return StageParams.with(this, cooldown(), value);
  }
}
