package sparksvi.internal;

import org.jspecify.annotations.Nullable;

/**
 * The one way in which the library tells a user what it assumed, left out or doubts. A note goes to
 * the log, unless the command line or Python has asked for those of the thread.
 */
public final class Notes {
  private static final ThreadLocal<@Nullable Listener> LISTENER = new ThreadLocal<>();

  private Notes() {}

  /** How much a note matters. */
  public enum Gravity {
    /** An assumption for the user to check. */
    NOTE,
    /** Something has gone wrong. */
    WARNING
  }

  /** Takes notes in the log's stead. */
  public interface Listener {
    void hear(Gravity gravity, String text);
  }

  /** Closing it gives the thread's notes back to whoever had them before. */
  public interface Diversion extends AutoCloseable {
    @Override
    void close();
  }

  public static void note(String text) {
    tell(Gravity.NOTE, text);
  }

  public static void warn(String text) {
    tell(Gravity.WARNING, text);
  }

  /** Sends this thread's notes to a listener. */
  public static Diversion divertTo(Listener listener) {
    Listener earlier = LISTENER.get();
    LISTENER.set(listener);
    return () -> LISTENER.set(earlier);
  }

  private static void tell(Gravity gravity, String text) {
    Listener listener = LISTENER.get();
    if (listener == null) {
      System.getLogger(Notes.class.getName())
          .log(System.Logger.Level.WARNING, Messages.printable(text));
    } else {
      listener.hear(gravity, Messages.printable(text));
    }
  }
}
