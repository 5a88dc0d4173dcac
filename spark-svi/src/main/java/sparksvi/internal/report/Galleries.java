package sparksvi.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.model.Output;
import sparksvi.internal.report.InputRows.Inferred;
import sparksvi.internal.settings.FitSettings;

/** Whole pictures under any model that can make them: reconstructions, and new draws. */
final class Galleries {
  private static final int PAIRS = 24;
  private static final int DRAWS = 24;

  private final PixelLayout layout;
  private final Painter painter;

  Galleries(PixelLayout layout) {
    this.layout = layout;
    painter = Painter.forCount(layout, 2 * PAIRS + DRAWS);
  }

  ObjectNode describe(Fitted model, @Nullable InputRows rows) {
    ObjectNode json = PageJson.object().put("height", layout.height()).put("width", layout.width());
    ArrayNode draws = json.putArray("draws");
    model
        .scorer()
        .sampler(model.settings().get(FitSettings.SEED))
        .apply(LongStream.range(0, DRAWS).boxed().toList())
        .forEach(draw -> draws.add(painter.paint(draw)));
    ArrayNode pairs = json.putArray("reconstructions");
    if (rows != null && model.kind().has(Output.RECONSTRUCTION)) {
      Painter copy = painter;
      for (String[] pair :
          rows.infer(Output.RECONSTRUCTION, PAIRS).map(row -> pair(row, copy)).collect()) {
        pairs
            .addObject()
            .put("name", pair[0])
            .put("original", pair[1])
            .put("reconstruction", pair[2]);
      }
    }
    return json;
  }

  /** Both are on one scale, so that a reconstruction that is too faint looks it. */
  private static String[] pair(Inferred row, Painter painter) {
    double[] original = row.data().toDense(row.output().length);
    double white = Math.max(1, Painter.brightest(original));
    return new String[] {
      row.name(), painter.paint(original, white), painter.paint(row.output(), white)
    };
  }
}
