package sparksvi.internal.fs;

import java.io.IOException;

/** A draft was finished, but could not take its target's place. The message says where it is. */
public final class UnplacedException extends IOException {
  private static final long serialVersionUID = 1L;

  /** Whether all of the draft is known to be where it was written. */
  public final boolean isDraftWhole;

  final boolean isTargetUnchanged;

  UnplacedException(
      String message, Throwable cause, boolean isDraftWhole, boolean isTargetUnchanged) {
    super(message, cause);
    this.isDraftWhole = isDraftWhole;
    this.isTargetUnchanged = isTargetUnchanged;
  }
}
