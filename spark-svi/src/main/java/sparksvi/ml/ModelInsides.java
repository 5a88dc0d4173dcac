package sparksvi.ml;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksvi.internal.data.ColumnInfo;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.score.ScorerSetup;
import sparksvi.internal.spark.LocalStates;
import sparksvi.internal.spark.RowCheck;
import sparksvi.internal.spark.RowState;
import sparksvi.internal.stage.ModelView;
import sparksvi.internal.stage.StageAccess;
import sparksvi.internal.store.ModelContents;

/** The view of a model that {@link StageAccess} gives. */
record ModelInsides(SviModel<?> model) implements ModelView {
  @Override
  public boolean takes(String paramName) {
    return model.binding().takes(model, paramName);
  }

  @Override
  public Domain domain() {
    return model.binding().spec().domain();
  }

  @Override
  public BlockModel modelOf(DataShape data, ColumnInfo columns) {
    return model.binding().spec().forColumns(columns).model(data);
  }

  @Override
  public ColumnInfo columns() {
    return model.contents().columns();
  }

  @Override
  public DataShape trainingData() {
    return model.trainingData();
  }

  @Override
  public List<LatentMatrix> globalLatents() {
    return model.blockModel().globals();
  }

  @Override
  public List<LatentMatrix> localLatents() {
    return model.blockModel().locals();
  }

  @Override
  public Map<String, String> families() {
    Map<String, String> families = new TreeMap<>();
    Stream.concat(globalLatents().stream(), localLatents().stream())
        .forEach(latent -> families.put(latent.name(), model.method().family(latent).name()));
    return families;
  }

  @Override
  public PriorValues priors() {
    return model.blockModel().priorValues();
  }

  @Override
  public List<String> warnings() {
    return model.summary().warnings();
  }

  @Override
  public RowCheck rowCheck() {
    return model.rowCheck();
  }

  @Override
  public ScorerSetup scorerSetup(Dataset<?> dataset) {
    return model.scorerSetup(dataset, model.getFeaturesCol());
  }

  @Override
  public LatentState[] globals() {
    return model.contents().state().globals();
  }

  @Override
  public JavaRDD<RowState> trainingRows() {
    LocalStates locals = model.contents().state().locals();
    if (locals == null) {
      throw new IllegalStateException("The model did not keep its training state");
    }
    return locals.rows();
  }

  @Override
  public Dataset<Row> transform(Dataset<?> rows, OutputColumn further) {
    return model.transformWith(rows, List.of(further));
  }

  @Override
  public Optional<Dataset<Row>> sample(long numRows, long seed) {
    return model.binding().spec().sampler().map(sampler -> model.sampleRows(numRows, seed));
  }

  @Override
  public Optional<Function<Dataset<?>, Map<String, Number>>> ownScoring() {
    return model.ownScoring();
  }

  @Override
  public boolean isScheduled() {
    return model.binding().spec().isScheduled() && model.getTol() == 0;
  }

  @Override
  public SviModel<?> withoutTrainingState() {
    SviModel<?> copy = model.copy(ParamMap.empty());
    copy.holding(new ModelContents(model.contents().state().withoutTrainingState(), columns()));
    copy.clear(copy.keepTrainingState());
    return copy;
  }

  @Override
  public void passSettingsTo(SviEstimator<?, ?> estimator) {
    for (Param<?> saved : FitSettings.defining(model, model.binding())) {
      if (model.isSet(saved) && !estimator.isSet(estimator.getParam(saved.name()))) {
        estimator.set(saved.name(), model.getOrDefault(saved));
      }
    }
  }
}
