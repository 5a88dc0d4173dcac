package sparksvi.internal.spark;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import sparksvi.internal.arrow.Coupling;

/**
 * The entries between crossed groups that a pass left on the executors. Spark's lineage makes that
 * pass again for any that are lost.
 *
 * @param visit which that takes
 */
record CachedCoupling(RDD<Sealed<PassResult>> results, Broadcast<?> visit) implements Coupling {
  /** What a pass makes of one partition. */
  @SuppressWarnings("ArrayRecordComponent")
  record PassResult(double[][] sums, List<Coupling> couplings) implements Serializable {}

  @Override
  public void addProducts(double[][] vectors, double[][] products) {
    Broadcast<Sealed<double[][]>> sent = Sealed.broadcast(results.context(), vectors);
    try {
      Reports.add(
          results,
          partition -> products(partition, sent.value().value()),
          products,
          "a product with the crossed groups");
    } finally {
      destroy(sent);
    }
  }

  @Override
  public void release() {
    if (results.getStorageLevel().isValid()) {
      SparkInternals.release(results);
    }
    destroy(visit);
  }

  private static double[][] products(Iterator<Sealed<PassResult>> partition, double[][] vectors) {
    double[][] products = new double[vectors.length][vectors[0].length];
    Jobs.only(partition).value().couplings.forEach(each -> each.addProducts(vectors, products));
    return products;
  }

  private void destroy(Broadcast<?> sent) {
    if (!results.context().isStopped()) {
      sent.destroy();
    }
  }
}
