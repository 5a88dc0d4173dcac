package sparksvi.internal.io.rows;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Many short strings in one, which takes a fifth of the memory and is serialized at one go. */
final class PackedNames implements Serializable {
  private static final long serialVersionUID = 1L;

  private final String text;

  /** Where each name ends in the text, complemented for a null. Nulls at the end are left out. */
  private final int[] ends;

  PackedNames(List<? extends @Nullable String> names) {
    int size = names.size();
    while (size > 0 && names.get(size - 1) == null) {
      size--;
    }
    StringBuilder joined = new StringBuilder();
    ends = new int[size];
    for (int i = 0; i < size; i++) {
      String name = names.get(i);
      ends[i] = name == null ? ~joined.length() : joined.append(name).length();
    }
    text = joined.toString();
  }

  int size() {
    return ends.length;
  }

  @Nullable String get(int index) {
    return index >= ends.length || ends[index] < 0 ? null : orEmpty(index);
  }

  String orEmpty(int index) {
    return index >= ends.length ? "" : text.substring(index == 0 ? 0 : end(index - 1), end(index));
  }

  private int end(int index) {
    return ends[index] < 0 ? ~ends[index] : ends[index];
  }
}
