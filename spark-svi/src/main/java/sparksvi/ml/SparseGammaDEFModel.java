package sparksvi.ml;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksvi.Internal;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.score.BlockMapper;

/** A fitted {@link SparseGammaDEF}. It has the methods of MLlib's LDAModel, under their names. */
public final class SparseGammaDEFModel extends FactorModel<SparseGammaDEFModel>
    implements SparseGammaDEFParams<SparseGammaDEFModel> {
  private static final long serialVersionUID = 1L;

  /** Has no fit. Spark Connect finds models through ServiceLoader, which demands it. */
  @Internal
  public SparseGammaDEFModel() {
    this("");
  }

  SparseGammaDEFModel(String uid) {
    super(uid, ModelKind.DEF);
  }

  public static MLReader<SparseGammaDEFModel> read() {
    return Persistence.reader(SparseGammaDEFModel.class, SparseGammaDEFModel::new);
  }

  public static SparseGammaDEFModel load(String path) {
    return read().load(path);
  }

  public int vocabSize() {
    return numFeatures();
  }

  /** The bottom layer's weight means, with a row for each word and a column for each topic. */
  public Matrix topicsMatrix() {
    return weightMeans(0).transpose();
  }

  /**
   * Describes each live factor of the upper layers by its strongest live children in the layer
   * below. The columns are layer, factor, childIndices, childWeights, childStdDevs, share and
   * label. A child's weight is its part of the counts that the factor brings about.
   */
  public Dataset<Row> describeHierarchy(int maxChildren) {
    return describeHierarchy(maxChildren, false);
  }

  /** As {@link #describeHierarchy(int)}, with the factors that are switched off if {@code all}. */
  public Dataset<Row> describeHierarchy(int maxChildren, boolean all) {
    List<Factor> upper =
        IntStream.range(1, numLayers())
            .mapToObj(layer -> all ? factors(layer, maxChildren) : liveFactors(layer, maxChildren))
            .flatMap(List::stream)
            .toList();
    return table(upper).drop("names");
  }

  /** The ELBO of these rows with the weights' own terms: a lower bound on their log likelihood. */
  public double logLikelihood(Dataset<?> dataset) {
    return elboAndTokens(dataset)[0];
  }

  /**
   * Minus {@link #logLikelihood} for each token. As with LDA, it improves with the number of rows,
   * so compare models by {@link #evaluate} or {@link HeldOutEvaluator} instead.
   */
  public double logPerplexity(Dataset<?> dataset) {
    double[] sums = elboAndTokens(dataset);
    return -sums[0] / sums[1];
  }

  private double[] elboAndTokens(Dataset<?> dataset) {
    double[] sums =
        BlockMapper.sum(
            dataset,
            getFeaturesCol(),
            scorerSetup(dataset, getFeaturesCol()),
            2,
            (scorer, vectors, rows) ->
                List.of(
                    new double[] {
                      scorer.elbo(scorer.infer(rows)),
                      rows.stream().mapToDouble(SparseRow::total).sum()
                    }));
    Fitted fitted = fitted();
    sums[0] += new GlobalPosterior(fitted.model(), fitted.method(), fitted.globals()).exactTerms();
    return sums;
  }
}
