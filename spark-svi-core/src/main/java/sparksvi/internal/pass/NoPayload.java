package sparksvi.internal.pass;

/** For a pass that needs no message, or has no arrays to report. */
public record NoPayload() implements Payload {
  public static final NoPayload NOTHING = new NoPayload();
}
