package sparksvi.internal.spark;

import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.TaskContext;
import sparksvi.internal.fit.Rows;
import sparksvi.internal.pass.Pass;

/** Wraps a fit's rows, and the passes that they run, to cause faults within a fit. */
final class Saboteur implements InvocationHandler, Serializable {
  private static final long serialVersionUID = 1L;
  private static final List<Class<?>> WRAPPED =
      List.of(Rows.KeptRows.class, Pass.Runner.class, Pass.class, Pass.BlockVisitor.class);

  private final Object target;
  private final boolean failsTasks;
  private final transient Consumer<String> afterPass;

  private Saboteur(Object target, boolean failsTasks, Consumer<String> afterPass) {
    this.target = target;
    this.failsTasks = failsTasks;
    this.afterPass = afterPass;
  }

  /** A task's first attempt fails at its very end, when it has done whatever harm it could. */
  static Rows failingOnce(Rows rows) {
    return new Saboteur(rows, true, pass -> {}).as(Rows.class);
  }

  /** The action is given the description of each pass. */
  static Rows afterEachPass(Rows rows, Consumer<String> action) {
    return new Saboteur(rows, false, action).as(Rows.class);
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    for (int i = 0; arguments != null && i < arguments.length; i++) {
      arguments[i] = wrap(arguments[i]);
    }
    Object result;
    try {
      result = method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
    if (method.getName().equals("run")) {
      afterPass.accept(((Pass<?, ?>) arguments[0]).description());
    }
    if (failsTasks
        && target instanceof Pass.BlockVisitor
        && method.getName().equals("close")
        && TaskContext.get().attemptNumber() == 0) {
      throw new IllegalStateException("A planned failure");
    }
    return wrap(result);
  }

  private Object wrap(Object value) {
    for (Class<?> type : WRAPPED) {
      if (type.isInstance(value)) {
        return new Saboteur(value, failsTasks, afterPass).as(type);
      }
    }
    return value;
  }

  private <T> T as(Class<T> type) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, this));
  }
}
