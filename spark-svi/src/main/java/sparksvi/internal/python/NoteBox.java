package sparksvi.internal.python;

import java.util.ArrayList;
import java.util.List;
import sparksvi.internal.Json;
import sparksvi.internal.Notes;

/** Holds the notes of the thread that made it, for Python to give as warnings. */
public final class NoteBox {
  private final List<String> notes = new ArrayList<>();
  private final Notes.Diversion diversion = Notes.divertTo((gravity, text) -> notes.add(text));

  /** Closes the box, and returns its notes as JSON. */
  public String empty() {
    diversion.close();
    return Json.MAPPER.valueToTree(notes).toString();
  }
}
