package sparksvi.internal.store;

import java.io.Serializable;
import sparksvi.internal.data.ColumnInfo;
import sparksvi.internal.spark.FitState;

/** Everything that a model holds besides its Params. */
public record ModelContents(FitState state, ColumnInfo columns) implements Serializable {}
