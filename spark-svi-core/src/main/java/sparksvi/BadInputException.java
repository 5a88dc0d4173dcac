package sparksvi;

import java.util.Optional;
import sparksvi.internal.Messages;

/** A fault in the user's data or settings. The message names the place, value and remedy. */
public final class BadInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public BadInputException(String message) {
    super(Messages.printable(message));
  }

  public BadInputException(String message, Throwable cause) {
    super(Messages.printable(message), cause);
  }

  /** Finds the bad input behind a failure, which Spark wraps when it arises in a task. */
  public static Optional<BadInputException> behind(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof BadInputException badInput) {
        return Optional.of(badInput);
      }
    }
    return Optional.empty();
  }
}
