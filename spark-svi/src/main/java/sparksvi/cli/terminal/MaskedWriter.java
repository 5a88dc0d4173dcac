package sparksvi.cli.terminal;

import java.io.PrintWriter;
import sparksvi.internal.Messages;

/**
 * Masks whatever could steer a terminal, since any name in a message or a result is a user's text.
 */
public final class MaskedWriter extends PrintWriter {
  private final PrintWriter unmasked;
  private boolean hasMasked;

  public MaskedWriter(PrintWriter unmasked) {
    super(unmasked, true);
    this.unmasked = unmasked;
  }

  /** Returns the writer behind one of a command's, for our own control codes and for data. */
  public static PrintWriter behind(PrintWriter writer) {
    return writer instanceof MaskedWriter masked ? masked.unmasked : writer;
  }

  public static boolean hasMasked(PrintWriter writer) {
    return writer instanceof MaskedWriter masked && masked.hasMasked;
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
