package sparksvi.internal.python;

import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.IOException;
import java.util.Objects;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.report.InputRows;
import sparksvi.internal.report.PixelLayout;
import sparksvi.internal.report.Report;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.score.ScorerSetup;
import sparksvi.ml.SviModel;

/** The page of {@code svi report}, as a string, with its rows from a DataFrame. */
public final class InlineReport {
  private final SviModel<?> model;
  private final String title;
  private @Nullable PixelLayout layout;
  private @Nullable InputRows shown;

  public InlineReport(SviModel<?> model, String title) {
    this.model = model;
    this.title = title;
    Schema columns = model.fitted().schema();
    if (columns.imageHeight() > 0) {
      asPictures(columns.imageHeight(), columns.imageWidth());
    }
  }

  public void asPictures(int height, int width) {
    if (height < 1 || (long) height * width != model.numFeatures()) {
      throw new BadInputException(
          "Pictures cannot be %d x %d, since the model has %d columns. Give a size with as many pixels."
              .formatted(height, width, model.numFeatures()));
    }
    layout = new PixelLayout(height, width, false);
  }

  /** Adds rows, which are called by a column's values, or by their numbers if its name is empty. */
  public void withRows(Dataset<?> dataset, String nameColumn) {
    if (nameColumn.isEmpty()) {
      add(dataset, vectors(dataset).map(row -> new MatrixRow(null, row)));
      return;
    }
    FrameColumns.features(dataset.schema(), model.getFeaturesCol());
    add(
        dataset,
        FrameColumns.select(dataset, nameColumn, model.getFeaturesCol())
            .filter(row -> !row.isNullAt(1))
            .map(
                row ->
                    new MatrixRow(
                        Objects.toString(row.get(0), null),
                        Objects.requireNonNull(FrameColumns.vector(row.get(1))))));
  }

  /** Adds rows, with a JSON array of their names. */
  public void withNamedRows(Dataset<?> dataset, String json) throws JsonProcessingException {
    Broadcast<String[]> names =
        JavaSparkContext.fromSparkContext(dataset.sparkSession().sparkContext())
            .broadcast(PythonValues.strings(json));
    add(
        dataset,
        vectors(dataset)
            .zipWithIndex()
            .map(row -> new MatrixRow(names.value()[row._2().intValue()], row._1())));
  }

  public String html() throws IOException {
    return new Report(model.fitted(), title, layout, false).html(shown);
  }

  private JavaRDD<Vector> vectors(Dataset<?> dataset) {
    return FrameColumns.vectors(dataset, model.getFeaturesCol()).filter(Objects::nonNull);
  }

  private void add(Dataset<?> dataset, JavaRDD<MatrixRow> rows) {
    ScorerSetup setup = model.scorerSetup(dataset, model.getFeaturesCol());
    JavaRDD<MatrixRow> valid =
        rows.zipWithIndex()
            .filter(
                row ->
                    setup.accept(row._1().features(), () -> "Row " + row._2() + " (from 0)")
                        != null)
            .keys();
    shown = new InputRows(valid, valid.count(), setup);
  }
}
