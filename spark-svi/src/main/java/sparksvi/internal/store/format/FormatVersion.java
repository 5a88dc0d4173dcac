package sparksvi.internal.store.format;

/** The number that saved stages and checkpoints carry. */
public final class FormatVersion {
  /** Raise it with any change to what is saved, and keep reading every earlier version. */
  public static final int CURRENT = 3;

  /** Its key in {@link SavedFiles#METADATA} and {@link SavedFiles#PROGRESS}. */
  public static final String KEY = "formatVersion";

  private FormatVersion() {}
}
