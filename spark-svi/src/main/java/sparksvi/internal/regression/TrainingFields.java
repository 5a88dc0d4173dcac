package sparksvi.internal.regression;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import sparksvi.internal.fields.FieldSource;
import sparksvi.internal.formula.RegressionFormula.GroupTerm;
import sparksvi.internal.formula.RowCells;
import sparksvi.internal.mixed.MixedEncoder;
import sparksvi.internal.mixed.MixedEncoder.EncodedRow;
import sparksvi.internal.mixed.MixedEncoder.RowUse;
import sparksvi.internal.mixed.MixedFields;
import sparksvi.internal.mixed.MixedPlan;
import sparksvi.internal.score.FrameColumns;

/**
 * The fields of a plan's model for its fit. They skip Catalyst, whose conversions cost the most.
 */
final class TrainingFields implements FieldSource {
  private final Dataset<?> data;
  private final MixedPlan plan;
  private final Map<String, Column> groups = new LinkedHashMap<>();

  /** It leaves out the rows with a missing value or no weight. */
  TrainingFields(Dataset<?> all, MixedPlan plan) {
    this.plan = plan;
    Dataset<?> used = all;
    for (String name : plan.droppedRows() > 0 ? plan.coding().columns() : List.<String>of()) {
      used = used.where(FormulaFrame.isPresent(all.schema(), name));
    }
    data =
        plan.weightlessRows() == 0
            ? used
            : used.where(FrameColumns.column(plan.request().weightCol()).cast("double").gt(0));
    for (GroupTerm term : plan.request().parse().groups()) {
      List<String> names = term.columns();
      // One column keeps its type, so that numbers sort by value.
      groups.put(
          MixedFields.grouping(term),
          names.size() == 1
              ? FrameColumns.column(names.get(0))
              : FormulaFrame.label(all.schema(), names));
    }
  }

  @Override
  public JavaRDD<Row> select(List<String> fields) {
    if (groups.keySet().containsAll(fields)) {
      return data.select(fields.stream().map(groups::get).toArray(Column[]::new)).javaRDD();
    }
    List<Column> columns = new ArrayList<>();
    plan.coding().columns().forEach(name -> columns.add(FrameColumns.column(name)));
    columns.addAll(groups.values());
    List<String> made = new ArrayList<>(new MixedFields(plan).numbers());
    made.add(MixedFields.DESIGN);
    made.addAll(groups.keySet());
    int[] places = fields.stream().mapToInt(made::indexOf).toArray();
    MixedPlan sent = plan;
    return data.select(columns.toArray(Column[]::new))
        .javaRDD()
        .mapPartitions(rows -> encoded(rows, sent, places));
  }

  /** The places count the numbers, then the design, and then the groups. */
  private static Iterator<Row> encoded(Iterator<Row> rows, MixedPlan plan, int[] places) {
    MixedEncoder encoder = new MixedEncoder(plan);
    int width = plan.coding().columns().size();
    RowCells cells = new RowCells(width);
    return IteratorUtils.transformedIterator(
        rows,
        row -> {
          FormulaFrame.fill(row, width, cells);
          EncodedRow encoded = encoder.encode(cells, RowUse.FIT);
          int numbers = encoded.numbers().length;
          Object[] values = new Object[places.length];
          for (int field = 0; field < places.length; field++) {
            int place = places[field];
            values[field] =
                place < numbers
                    ? (Object) encoded.numbers()[place]
                    : place == numbers
                        ? EncodedFrame.vector(encoded.design())
                        : row.get(width + place - numbers - 1);
          }
          return RowFactory.create(values);
        });
  }
}
