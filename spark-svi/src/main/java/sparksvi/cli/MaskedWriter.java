package sparksvi.cli;

import java.io.PrintWriter;
import sparksvi.internal.Messages;

/**
 * Masks whatever could steer a terminal, since any name in a message or a result is a user's text.
 */
final class MaskedWriter extends PrintWriter {
  /** For our own control codes, and for data. */
  final PrintWriter unmasked;

  boolean hasMasked;

  MaskedWriter(PrintWriter unmasked) {
    super(unmasked, true);
    this.unmasked = unmasked;
  }

  @Override
  public void write(String text, int offset, int length) {
    String given = text.substring(offset, offset + length);
    String shown = Messages.printable(given);
    hasMasked |= !shown.equals(given);
    unmasked.write(shown);
  }

  @Override
  public void write(char[] text, int offset, int length) {
    write(new String(text, offset, length));
  }

  @Override
  public void write(int character) {
    write(String.valueOf((char) character));
  }
}
