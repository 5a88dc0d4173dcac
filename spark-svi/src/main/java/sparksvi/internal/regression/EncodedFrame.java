package sparksvi.internal.regression;

import static org.apache.spark.sql.types.DataTypes.DoubleType;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.data.VectorColumn.Entries;
import sparksvi.internal.formula.RegressionFormula.GroupTerm;
import sparksvi.internal.formula.RowCells;
import sparksvi.internal.mixed.MixedEncoder;
import sparksvi.internal.mixed.MixedEncoder.EncodedRow;
import sparksvi.internal.mixed.MixedEncoder.RowUse;
import sparksvi.internal.mixed.MixedFields;
import sparksvi.internal.mixed.MixedPlan;
import sparksvi.internal.score.FrameColumns;

/** Adds the fields of a plan's model to a frame that is to be predicted or scored. */
final class EncodedFrame {
  private static final String STRUCT = "mixed model's row";

  /** As in {@link EncodedRow}, but null where that has NaN. */
  static final Column ORIGIN = part("origin");

  static final Column UNIT = part("unit");
  static final Column OBSERVED = part("observed");
  static final Column REPEATS = part("repeats");

  private EncodedFrame() {}

  /** Returns the frame with the fields, and the names of all that it has gained. */
  static Encoded of(Dataset<?> data, MixedPlan plan, RowUse use) {
    StructType schema = data.schema();
    List<String> has = List.of(schema.fieldNames());
    List<String> responses = plan.request().responses();
    boolean readsResponse = use != RowUse.PREDICT || plan.hasTrials();
    Column[] cells =
        plan.coding().columns().stream()
            .map(
                name ->
                    has.contains(name)
                            && (readsResponse
                                || !responses.contains(name)
                                || plan.request().predictors().contains(name))
                        ? FrameColumns.column(name)
                        : functions.lit(null).cast(DoubleType))
            .toArray(Column[]::new);

    Map<String, Column> fields = new LinkedHashMap<>();
    StructType type = new StructType();
    List<String> numbers = new MixedFields(plan).numbers();
    for (String name : numbers) {
      type = type.add(name, DoubleType, false);
      fields.put(name, part(name));
    }
    if (plan.fixed().size() > 0) {
      type = type.add(MixedFields.DESIGN, SQLDataTypes.VectorType(), false);
      fields.put(MixedFields.DESIGN, part(MixedFields.DESIGN));
    }
    for (String name : List.of("origin", "unit", "observed", "repeats")) {
      type = type.add(name, DoubleType, true);
    }
    for (GroupTerm term : plan.request().parse().groups()) {
      fields.put(MixedFields.grouping(term), FormulaFrame.label(schema, term.columns()));
    }

    List<Column> all = new ArrayList<>(List.of(functions.col("*")));
    fields.forEach(
        (name, column) ->
            all.add(
                name.equals(MixedFields.DESIGN)
                    ? column.as(
                        name, FrameColumns.vectorField(name, plan.fixed().size()).metadata())
                    : column.as(name)));
    Column encoded = functions.udf(new RowEncoding(plan, use), type).apply(functions.struct(cells));
    List<String> added = new ArrayList<>(fields.keySet());
    added.add(STRUCT);
    return new Encoded(data.withColumn(STRUCT, encoded).select(all.toArray(Column[]::new)), added);
  }

  record Encoded(Dataset<Row> frame, List<String> added) {}

  private static Column part(String name) {
    return FrameColumns.column(STRUCT).getField(name);
  }

  static Vector vector(Entries design) {
    return design.values().length == design.width()
        ? Vectors.dense(design.values())
        : Vectors.sparse(design.width(), design.indices(), design.values());
  }

  /** Each thread that runs it has its own encoder. */
  private static final class RowEncoding implements UDF1<Row, Row>, Serializable {
    private static final long serialVersionUID = 1L;

    private final MixedPlan plan;
    private final RowUse use;
    private transient volatile @Nullable OwnedEncoder owned;

    private record OwnedEncoder(Thread owner, MixedEncoder encoder, RowCells cells) {}

    RowEncoding(MixedPlan plan, RowUse use) {
      this.plan = plan;
      this.use = use;
    }

    @Override
    public Row call(Row row) {
      OwnedEncoder own = owned;
      if (own == null || !own.owner.equals(Thread.currentThread())) {
        RowCells cells = new RowCells(row.length());
        own = new OwnedEncoder(Thread.currentThread(), new MixedEncoder(plan), cells);
        owned = own;
      }
      FormulaFrame.fill(row, own.cells);
      try {
        return asRow(own.encoder.encode(own.cells, use));
      } catch (BadInputException e) {
        throw new BadInputException("In a row, " + e.getMessage(), e);
      }
    }

    private Row asRow(EncodedRow encoded) {
      List<@Nullable Object> cells = new ArrayList<>();
      for (double number : encoded.numbers()) {
        cells.add(number);
      }
      Entries design = encoded.design();
      if (design.width() > 0) {
        cells.add(vector(design));
      }
      for (double number :
          new double[] {encoded.origin(), encoded.unit(), encoded.observed(), encoded.repeats()}) {
        cells.add(Double.isNaN(number) ? null : number);
      }
      return RowFactory.create(cells.toArray());
    }
  }
}
