package sparksvi.internal.spark;

import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.spark.TaskContext;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.RowStream;
import sparksvi.internal.model.Streaming;
import sparksvi.internal.model.WarmStart;

/** Wraps a model, and the warm start and passes that come of it, to cause faults within a fit. */
final class Saboteur implements InvocationHandler, Serializable {
  private static final long serialVersionUID = 1L;
  private static final List<Class<?>> WRAPPED =
      List.of(
          BlockModel.class,
          LogJoint.class,
          WarmStart.class,
          Streaming.class,
          RowStream.class,
          Pass.Runner.class,
          Pass.class,
          Pass.BlockVisitor.class);

  private final Object target;
  private final boolean failsTasks;
  private final transient Consumer<String> afterPass;

  private Saboteur(Object target, boolean failsTasks, Consumer<String> afterPass) {
    this.target = target;
    this.failsTasks = failsTasks;
    this.afterPass = afterPass;
  }

  /** A task's first attempt fails at its very end, when it has done whatever harm it could. */
  static BlockModel failingOnce(BlockModel model) {
    return new Saboteur(model, true, pass -> {}).as(BlockModel.class);
  }

  /** The action is given the description of each pass of the warm start. */
  static BlockModel afterEachPass(BlockModel model, Consumer<String> action) {
    return new Saboteur(model, false, action).as(BlockModel.class);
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
    if (target instanceof Pass.Runner) {
      afterPass.accept(((Pass<?, ?>) arguments[0]).description());
    }
    if (failsTasks
        && method.getName().matches("finish|close")
        && TaskContext.get().attemptNumber() == 0) {
      throw new IllegalStateException("A planned failure");
    }
    return result instanceof Optional<?> maybe ? maybe.map(this::wrap) : wrap(result);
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
