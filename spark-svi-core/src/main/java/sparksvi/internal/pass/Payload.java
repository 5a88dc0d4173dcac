package sparksvi.internal.pass;

import java.io.Serializable;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import sparksvi.internal.family.LatentState;

/**
 * Marks a record that passes between the driver and the tasks. A payload is a {@code float[]}, the
 * parameters of a {@link LatentState}, or an array or a record of payloads. So a runner can send
 * and add its floats without knowing what they mean.
 */
public interface Payload extends Serializable {
  /** Lists a payload's arrays, always in the same order. */
  static List<float[]> arrays(Object payload) {
    List<float[]> arrays = new ArrayList<>();
    map(
        payload,
        array -> {
          arrays.add(array);
          return array;
        });
    return arrays;
  }

  /** Returns a payload of the same form, with each array replaced in that order. */
  @SuppressWarnings("unchecked") // Each case makes an object of the payload's own class.
  static <T> T map(T payload, UnaryOperator<float[]> change) {
    if (payload instanceof float[] array) {
      return (T) change.apply(array);
    }
    if (payload instanceof LatentState state) {
      return (T) new LatentState(map(state.parameters, change));
    }
    if (payload instanceof Object[] parts) {
      Object[] changed = parts.clone();
      Arrays.setAll(changed, part -> map(parts[part], change));
      return (T) changed;
    }
    try {
      return (T) mapRecord((Payload) payload, change);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(payload.getClass() + " cannot be taken apart", e);
    }
  }

  private static Object mapRecord(Payload payload, UnaryOperator<float[]> change)
      throws ReflectiveOperationException {
    RecordComponent[] components = payload.getClass().getRecordComponents();
    Class<?>[] types = new Class<?>[components.length];
    Object[] parts = new Object[components.length];
    for (int part = 0; part < parts.length; part++) {
      Method accessor = components[part].getAccessor();
      accessor.setAccessible(true);
      types[part] = accessor.getReturnType();
      parts[part] = map(accessor.invoke(payload), change);
    }
    Constructor<?> constructor = payload.getClass().getDeclaredConstructor(types);
    constructor.setAccessible(true);
    return constructor.newInstance(parts);
  }
}
