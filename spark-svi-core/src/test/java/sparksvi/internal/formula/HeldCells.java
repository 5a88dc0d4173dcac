package sparksvi.internal.formula;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;

/** Columns in memory. They are read in three parts, whose summaries travel as on a cluster. */
public final class HeldCells {
  private static final int PARTS = 3;

  private final int rows;
  private final Map<String, List<?>> columns = new LinkedHashMap<>();
  private int passes;

  public HeldCells(int rows) {
    this.rows = rows;
  }

  public HeldCells with(String name, IntFunction<@Nullable Object> cell) {
    columns.put(name, IntStream.range(0, rows).mapToObj(cell).toList());
    return this;
  }

  public List<String> names() {
    return new ArrayList<>(columns.keySet());
  }

  public int passes() {
    return passes;
  }

  public Coding blank(List<String> names) {
    return Coding.blank(names, names.stream().map(this::type).toList());
  }

  public RowCells row(Coding coding, int row) {
    RowCells cells = new RowCells(coding.columns().size());
    for (int place = 0; place < coding.columns().size(); place++) {
      cells.set(place, column(coding.columns().get(place)).get(row));
    }
    return cells;
  }

  public RowSource source(Coding coding) {
    return new RowSource() {
      @Override
      public <S extends RowSummary<S>> S summarize(BlankSummary<S> blank) {
        passes++;
        S total = blank.get();
        for (int part = 0; part < PARTS; part++) {
          S summary = travelled(blank).get();
          for (int row = rows * part / PARTS; row < rows * (part + 1) / PARTS; row++) {
            try {
              summary.add(row(coding, row));
            } catch (BadInputException e) {
              throw new BadInputException("In row " + row + ", " + e.getMessage(), e);
            }
          }
          total.merge(travelled(summary));
        }
        return total;
      }
    };
  }

  private List<?> column(String name) {
    return Objects.requireNonNull(columns.get(name));
  }

  private ColumnType type(String name) {
    if (column(name).stream().anyMatch(String.class::isInstance)) {
      return ColumnType.TEXT;
    }
    return column(name).stream().anyMatch(Boolean.class::isInstance)
        ? ColumnType.BOOLEAN
        : ColumnType.NUMBER;
  }

  @SuppressWarnings({"unchecked", "BanSerializableRead"})
  private static <T> T travelled(T value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
        out.writeObject(value);
      }
      return (T) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new AssertionError(e);
    }
  }
}
