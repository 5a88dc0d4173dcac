package sparksvi;

import java.util.Optional;

/** A fault in the user's data or settings. The message names the place, value and remedy. */
public final class BadInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public BadInputException(String message) {
    super(message);
  }

  public BadInputException(String message, Throwable cause) {
    super(message, cause);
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
