package sparksvi.ml;

import java.io.Serializable;
import sparksvi.internal.spark.FitState;

/** Everything that a model holds besides its Params. */
record Fitted(FitState state, ColumnInfo columns) implements Serializable {}
