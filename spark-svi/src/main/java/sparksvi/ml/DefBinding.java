package sparksvi.ml;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.spark.ml.param.Param;
import sparksvi.internal.model.def.DefPriors;
import sparksvi.internal.model.def.DefSpec;
import sparksvi.internal.posterior.Prior;
import sparksvi.ml.ParamBinding.FactorBinding;

/** The sparse gamma DEF that a stage's Params describe. */
record DefBinding(SparseGammaDEFParams<?> stage) implements FactorBinding {
  static void setDefaults(SparseGammaDEFParams<?> stage) {
    DefPriors priors = DefPriors.DEFAULT;
    ParamSupport.setFactorDefaults(stage, priors.weights());
    stage.setDefault(stage.layers(), ParamSupport.toArray(DefSpec.DEFAULT_WIDTHS));
    stage.setDefault(stage.topShape(), priors.top().shape());
    stage.setDefault(stage.topRate(), priors.top().rate());
    stage.setDefault(stage.layerShape(), priors.layerShape());
    // Closed-form sweeps come first, and leave the steps little to do.
    stage.setDefault(stage.inferenceSteps(), 25);
    stage.setDefault(stage.topicDistributionCol(), "");
    stage.setDefault(stage.upperDistributionCol(), "");
  }

  @Override
  public DefSpec spec() {
    DefPriors priors =
        new DefPriors(
            Prior.gamma(stage.getWeightShape(), stage.getWeightRate()),
            Prior.gamma(stage.getTopShape(), stage.getTopRate()),
            stage.getLayerShape(),
            DefPriors.NAMES.stream()
                .filter(name -> !stage.isSet(stage.getParam(name)))
                .collect(Collectors.toUnmodifiableSet()));
    return new DefSpec(
        Arrays.stream(stage.getLayers()).boxed().toList(),
        priors,
        stage.getRowLatents(),
        FactorBinding.factorOutputs(stage),
        stage.getTopicDistributionCol(),
        stage.getUpperDistributionCol());
  }

  @Override
  public List<Param<?>> structure() {
    return List.of(
        stage.layers(),
        stage.k(),
        stage.weightShape(),
        stage.weightRate(),
        stage.topShape(),
        stage.topRate(),
        stage.layerShape());
  }
}
