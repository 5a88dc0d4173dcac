package sparksvi.internal.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the kernels once for each JVM, and says why if they are the scalar ones.
 *
 * <p>The Vector API is fast only where HotSpot's C2 compiles every operation to an instruction.
 * Anywhere else it is emulated, from five to thousands of times slower than plain loops. The choice
 * is read from the JVM's flags and not from a timing, so that a fit repeats bit for bit.
 */
final class KernelChoice {
  /** A system property: auto, vector or scalar. */
  private static final String PROPERTY = "spark.svi.kernels";

  private static final String VECTOR_MODULE = "jdk.incubator.vector";

  /** Held until the kernels are used, since the choice may be made before the log is set up. */
  private static final Queue<String> WARNINGS = new ConcurrentLinkedQueue<>();

  static final Kernels BEST = choose(System.getProperty(PROPERTY, "auto"));

  private KernelChoice() {}

  /** Returns the choice, and the first time logs what there is to say of it. */
  static Kernels announced() {
    for (String warning; (warning = WARNINGS.poll()) != null; ) {
      System.getLogger(Kernels.class.getName()).log(System.Logger.Level.WARNING, warning);
    }
    return BEST;
  }

  private static Kernels choose(String wanted) {
    if (wanted.equals("scalar")) {
      return Kernels.scalar();
    }
    if (!wanted.equals("vector") && !wanted.equals("auto")) {
      WARNINGS.add(
          "%s is '%s', which is ignored. Set it to auto, vector or scalar."
              .formatted(PROPERTY, wanted));
    }
    if (ModuleLayer.boot().findModule(VECTOR_MODULE).isEmpty()) {
      return scalar(
          "the Vector API is not loaded. Add --add-modules=jdk.incubator.vector to the java"
              + " command, or to spark.driver.extraJavaOptions and"
              + " spark.executor.extraJavaOptions");
    }
    try {
      // By name, so that a JVM without the module never links against it.
      Kernels vector =
          Class.forName("sparksvi.internal.kernel.VectorKernels")
              .asSubclass(Kernels.class)
              .getDeclaredConstructor()
              .newInstance();
      String obstacle = wanted.equals("vector") ? null : obstacle();
      return obstacle == null
          ? vector
          : scalar(
              obstacle
                  + ", so the vector kernels would be slower still. -D"
                  + PROPERTY
                  + "=vector overrides this, and =scalar silences it");
    } catch (ReflectiveOperationException | LinkageError e) {
      return scalar(String.valueOf(e.getCause() == null ? e : e.getCause().getMessage()));
    }
  }

  private static @Nullable String obstacle() {
    return VectorKernels.hasWideRegisters()
        ? obstacle(KernelChoice::flag)
        : "this processor has neither AVX2 nor NEON";
  }

  /**
   * Says what keeps a JVM from compiling the vector kernels, if anything does.
   *
   * @param flags gives each of its flags' values, or an empty string for one that it lacks
   */
  static @Nullable String obstacle(UnaryOperator<String> flags) {
    if (flags.apply("UseCompiler").isEmpty()) {
      return "this JVM is not HotSpot";
    }
    if (flags.apply("UseJVMCICompiler").equals("true")) {
      return "this JVM compiles with Graal";
    }
    boolean stopsEarly =
        flags.apply("TieredCompilation").equals("true")
            && flags.apply("TieredStopAtLevel").matches("[0-3]");
    if (stopsEarly
        || flags.apply("UseCompiler").equals("false")
        || flags.apply("CompilationMode").equals("quick-only")) {
      return "the JVM's optimizing compiler is off, as with -XX:TieredStopAtLevel=1";
    }
    if (flags.apply("EnableVectorSupport").equals("false")) {
      return "the JVM runs with -XX:-EnableVectorSupport";
    }
    return flags.apply("UseFMA").equals("false")
        ? "the JVM has no fused multiply-add (UseFMA is off)"
        : null;
  }

  private static String flag(String name) {
    try {
      HotSpotDiagnosticMXBean jvm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return jvm == null ? "" : jvm.getVMOption(name).getValue();
    } catch (IllegalArgumentException | LinkageError e) {
      return "";
    }
  }

  private static Kernels scalar(String reason) {
    WARNINGS.add("Using the scalar kernels, which are several times slower: " + reason);
    return Kernels.scalar();
  }
}
