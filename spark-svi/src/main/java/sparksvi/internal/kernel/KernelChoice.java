package sparksvi.internal.kernel;

import org.slf4j.LoggerFactory;

/** Chooses the kernels once for each JVM, and says why if they are the slow ones. */
final class KernelChoice {
  static final String VECTOR_MODULE = "jdk.incubator.vector";
  static final Kernels BEST = choose();

  private KernelChoice() {}

  private static Kernels choose() {
    if (ModuleLayer.boot().findModule(VECTOR_MODULE).isEmpty()) {
      return scalar(
          "the Vector API is not loaded. Add --add-modules=jdk.incubator.vector to the java"
              + " command, or to spark.driver.extraJavaOptions and"
              + " spark.executor.extraJavaOptions");
    }
    try {
      // By name, so that a JVM without the module never links against it.
      return Class.forName("sparksvi.internal.kernel.VectorKernels")
          .asSubclass(Kernels.class)
          .getDeclaredConstructor()
          .newInstance();
    } catch (ReflectiveOperationException | LinkageError e) {
      return scalar(String.valueOf(e.getCause() == null ? e : e.getCause().getMessage()));
    }
  }

  private static Kernels scalar(String reason) {
    LoggerFactory.getLogger(Kernels.class)
        .warn("Using the scalar kernels, which are several times slower: {}", reason);
    return Kernels.scalar();
  }
}
