package sparksvi.compat;

import java.util.List;
import sparksvi.model.custom.RowModel;
import sparksvi.model.custom.Sample;
import sparksvi.model.custom.Variable;

/**
 * A user's model with a global and a local of each family. An entry is normal, with the mean {@code
 * scale * size + share * part + level + shift}.
 */
public record MixedRowModel(double precision) implements RowModel {
  static final List<String> GLOBALS = List.of("scale", "share", "level");

  @Override
  public List<Variable> globals(int columns) {
    return List.of(
        Variable.gamma("scale", columns, 2, 2).startingAt(0.5),
        Variable.beta("share", columns, 2, 3),
        Variable.normal("level", columns, 0, 1));
  }

  @Override
  public List<Variable> locals() {
    return List.of(
        Variable.gamma("size", 1, 2, 4),
        Variable.beta("part", 1, 2, 2),
        Variable.normal("shift", 1, 0, 0.5));
  }

  @Override
  public double logJoint(double[] row, List<Sample> locals, List<Sample> globals) {
    double size = locals.get(0).values()[0];
    double part = locals.get(1).values()[0];
    double shift = locals.get(2).values()[0];
    double logJoint = 0;
    for (int column = 0; column < row.length; column++) {
      if (Double.isNaN(row[column])) {
        continue;
      }
      double scale = globals.get(0).values()[column];
      double share = globals.get(1).values()[column];
      double level = globals.get(2).values()[column];
      double error = row[column] - (scale * size + share * part + level + shift);
      double slope = precision * error;
      logJoint -= slope * error / 2;
      globals.get(0).gradient()[column] += slope * size;
      globals.get(1).gradient()[column] += slope * part;
      globals.get(2).gradient()[column] += slope;
      locals.get(0).gradient()[0] += slope * scale;
      locals.get(1).gradient()[0] += slope * share;
      locals.get(2).gradient()[0] += slope;
    }
    return logJoint;
  }
}
