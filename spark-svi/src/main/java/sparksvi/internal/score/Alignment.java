package sparksvi.internal.score;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import sparksvi.internal.Messages;
import sparksvi.internal.Notes;
import sparksvi.internal.data.ColumnInfo;
import sparksvi.internal.data.ColumnMatch;
import sparksvi.internal.data.NameOverlap;
import sparksvi.internal.spark.RowCheck;

/** Readies the check of rows that are new to a model, having held their columns against its own. */
public record Alignment(RowCheck check, ColumnInfo model) {
  /** What is dropped is measured on the first rows, so that a lazy plan is not run whole. */
  private static final int MEASURED_ROWS = 10_000;

  /** For a column of a frame. A stream's rows cannot be measured beforehand. */
  public RowCheck of(Dataset<?> dataset, String column) {
    JavaSparkContext context =
        JavaSparkContext.fromSparkContext(dataset.sparkSession().sparkContext());
    return of(
        Schemas.features(dataset.schema(), column),
        Schemas.place(column),
        context,
        () -> dataset.isStreaming() ? context.emptyRDD() : Schemas.vectors(dataset, column));
  }

  /** For rows with these columns, which messages call by their {@code place}. */
  public RowCheck of(
      ColumnInfo data, String place, JavaSparkContext context, Supplier<JavaRDD<Vector>> rows) {
    Optional<ColumnMatch> match = ColumnMatch.of(data, model, place);
    if (match.isEmpty()) {
      return check.forModel(null);
    }
    NameOverlap overlap = match.get().overlap();
    Broadcast<int[]> targets = context.broadcast(match.get().targets());
    RowCheck byName = check.forModel(targets);
    NameOverlap.Loss loss =
        overlap.extra() == 0 ? NameOverlap.Loss.UNMEASURED : measure(rows.get(), byName, targets);
    overlap.review(loss, place).ifPresent(Notes::note);
    return byName;
  }

  private static NameOverlap.Loss measure(
      JavaRDD<Vector> rows, RowCheck check, Broadcast<int[]> targets) {
    List<double[]> sums =
        rows.filter(row -> check.fault(row, -1) == null)
            .map(row -> RowCheck.keptAndDropped(row, targets.value()))
            .take(MEASURED_ROWS);
    return new NameOverlap.Loss(
        sums.stream().mapToDouble(row -> row[0]).sum(),
        sums.stream().mapToDouble(row -> row[1]).sum(),
        sums.stream().filter(row -> NameOverlap.Loss.isUnknown(row[0], row[1])).count(),
        sums.size() < MEASURED_ROWS
            ? "the data"
            : "the first " + Messages.count(MEASURED_ROWS, "row"));
  }
}
