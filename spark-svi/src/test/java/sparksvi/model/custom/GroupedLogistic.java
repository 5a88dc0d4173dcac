package sparksvi.model.custom;

import java.util.List;

/**
 * A logistic regression with an intercept for each group, which is a scale times standard noise. A
 * row is the outcome, the covariates and then the group.
 */
public record GroupedLogistic(int groups) implements RowModel {
  @Override
  public List<Variable> globals(int columns) {
    return List.of(
        Variable.normal("beta", columns - 1, 0, 10),
        Variable.gamma("scale", 1, 2, 2),
        Variable.normal("noise", groups, 0, 1));
  }

  @Override
  public List<Variable> locals() {
    return List.of();
  }

  @Override
  public double logJoint(double[] row, List<Sample> locals, List<Sample> globals) {
    Sample beta = globals.get(0);
    Sample scale = globals.get(1);
    Sample noise = globals.get(2);
    int group = (int) row[row.length - 1];
    double logit = beta.values()[0] + scale.values()[0] * noise.values()[group];
    for (int column = 1; column < row.length - 1; column++) {
      logit += beta.values()[column] * row[column];
    }
    double odds = Math.exp(-Math.abs(logit));
    double error = row[0] - (logit > 0 ? 1 : odds) / (1 + odds);
    beta.gradient()[0] += error;
    for (int column = 1; column < row.length - 1; column++) {
      beta.gradient()[column] += error * row[column];
    }
    scale.gradient()[0] += error * noise.values()[group];
    noise.gradient()[group] += error * scale.values()[0];
    return row[0] * logit - Math.max(logit, 0) - Math.log1p(odds);
  }
}
