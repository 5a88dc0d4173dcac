package sparksvi.internal.spark;

import java.util.function.Supplier;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Makes local fits broadcast their messages and serialize their sums. */
final class AsOnACluster implements BeforeEachCallback, AfterEachCallback {
  static <T> T get(Supplier<T> work) {
    shareMemory(false);
    try {
      return work.get();
    } finally {
      shareMemory(true);
    }
  }

  @Override
  public void beforeEach(ExtensionContext test) {
    shareMemory(false);
  }

  @Override
  public void afterEach(ExtensionContext test) {
    shareMemory(true);
  }

  private static void shareMemory(boolean shares) {
    Fits.context().sc().conf().set(Exchange.SHARE_MEMORY, String.valueOf(shares));
  }
}
