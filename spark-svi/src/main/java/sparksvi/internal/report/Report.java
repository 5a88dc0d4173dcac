package sparksvi.internal.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.score.ScorerSetup;

/** Decides which sections a model's page has. Every model has at least its fit and settings. */
public final class Report {
  private final Fitted model;
  private final String title;
  private @Nullable PixelLayout layout;
  private @Nullable InputRows rows;
  private boolean showsAll;

  public Report(Fitted model, String title) {
    this.model = model;
    this.title = title;
  }

  /** Shows the data's columns as pixels. */
  public Report asPictures(PixelLayout pixels) {
    layout = pixels;
    return this;
  }

  /** Shows the factors that are switched off too, or leaves them out as by default. */
  public Report showingAll(boolean all) {
    showsAll = all;
    return this;
  }

  /**
   * Adds each factor's strongest rows and, for pictures, reconstructions.
   *
   * @param inferring checks the rows, and infers them under the model
   */
  public Report withRows(JavaRDD<MatrixRow> input, long count, ScorerSetup inferring) {
    rows = new InputRows(input, count, inferring);
    return this;
  }

  /** Returns the page. Only the rows, if there are any, take Spark jobs. */
  public String html() throws IOException {
    ObjectNode data = PageJson.object().put("title", title);
    data.set("fit", FitSection.describe(model));
    data.set("settings", FitSection.settings(model));
    if (model.kind().hasFactors()) {
      data.set("factors", new FactorSection(model, layout, showsAll).describe(rows));
    }
    if (layout != null) {
      data.set("galleries", new Galleries(layout).describe(model, rows));
    }
    return Page.around(data);
  }
}
