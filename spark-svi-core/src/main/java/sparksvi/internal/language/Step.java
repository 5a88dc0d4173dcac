package sparksvi.internal.language;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import java.io.Serializable;
import java.util.List;

/**
 * One step of a traced model, as it is saved. docs/saving.md lists the operations.
 *
 * @param args the positions of earlier steps
 * @param name of a field, a variable or an outcome
 * @param by the field whose groups each have a variable
 * @param perRow whether each row has the variable
 * @param shape of a constant, whose values go row by row
 */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record Step(
    String op,
    @JsonSetter(nulls = Nulls.AS_EMPTY) List<Integer> args,
    @JsonSetter(nulls = Nulls.AS_EMPTY) String name,
    @JsonSetter(nulls = Nulls.AS_EMPTY) String by,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean perRow,
    @JsonSetter(nulls = Nulls.AS_EMPTY) List<Integer> shape,
    @JsonSetter(nulls = Nulls.AS_EMPTY) List<Double> values)
    implements Serializable {
  public static Step of(String op, String name) {
    return new Step(op, List.of(), name, "", false, List.of(), List.of());
  }

  public Step withArgs(List<Integer> positions) {
    return new Step(op, positions, name, by, perRow, shape, values);
  }

  public Operator operator() {
    return Operator.named(op);
  }

  public int arg(int index) {
    return args.get(index);
  }

  public boolean isGlobal() {
    return by.isEmpty() && !perRow;
  }
}
